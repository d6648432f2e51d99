using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Compares a silo's clock with the database's, and stores its state for the next silo that starts.</summary>
internal sealed partial class ClockKeeper(Database database, SteadyClock clock, ILogger<ClockKeeper> log) : BackgroundService
{
    private const string Upsert = "INSERT INTO clock VALUES (0, @0) ON CONFLICT (id) DO UPDATE SET state = excluded.state";
    private const long StoreInterval = SteadyClock.MaxStateAge / 3;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>A clock that goes on from where the database's last silo left off.</summary>
    public static Task<SteadyClock> Resume(Database database) => database.Control(session =>
    {
        var stored = session.Scalar("SELECT state FROM clock WHERE id = 0") is string json
            ? ClockState.Format.Read(json)
            : LastCommit(session, database.Now(session));
        return new SteadyClock(Uptime.Milliseconds, Uptime.Boot, database.Now(session), stored);
    });

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        ClockState? stored = null;
        var reported = clock.State with { DiffersSince = null };
        do
        {
            try
            {
                stored = await database.Control(session => Compare(session, stored)).WaitAsync(stoppingToken);
            }
            catch (ServingException)
            {
                // The clock runs on by itself while the database is away, which logs its own failure.
            }

            Report(reported, clock.State);
            reported = clock.State;
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    // Version 0.1.0 stored no state, but its agents tell when it last ran.
    private static ClockState? LastCommit(Session session, long now) =>
        session.Scalar("SELECT max(time) FROM agents WHERE time > 0 AND time <= @0", now) is long time
            ? new ClockState { Time = time }
            : null;

    private static double ToSeconds(long milliseconds) => TimeSpan.FromMilliseconds(milliseconds).TotalSeconds;

    [LoggerMessage(
        LogLevel.Warning,
        "The database's clock has jumped by {Seconds:+0;-0} s. The silo follows only if this lasts {Minutes} minutes.")]
    private static partial void LogJump(ILogger log, double seconds, long minutes);

    [LoggerMessage(LogLevel.Warning, "The silo has followed the database's clock, by {Seconds:+0;-0} s.")]
    private static partial void LogStep(ILogger log, double seconds);

    private ClockState Compare(Session session, ClockState? stored)
    {
        clock.Compare(() => database.Now(session));
        var state = clock.State;
        var isUnchanged = (state.DiffersSince, state.Stepped) == (stored?.DiffersSince, stored?.Stepped);
        if (isUnchanged && state.Uptime - stored!.Uptime < StoreInterval)
            return stored;

        session.Execute(Upsert, ClockState.Format.Write(state));
        return state;
    }

    private void Report(ClockState before, ClockState after)
    {
        if (after.Stepped != before.Stepped)
            LogStep(log, ToSeconds(after.Stepped - before.Stepped));
        else if (after.DiffersSince is not null && before.DiffersSince is null)
            LogJump(log, ToSeconds(after.Difference), SteadyClock.Patience / TimeSpan.MillisecondsPerMinute);
    }
}
