using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Does what no request asks for: it has idle agents prune their journals, and purges what deletions left.</summary>
internal sealed class Janitor(
    Database database,
    Purger purger,
    IGrainFactory grains,
    ISiloStatusOracle cluster,
    ILogger<Janitor> log,
    [FromKeyedServices(typeof(Clock))] TimeProvider clock) : Chore(cluster, log, Interval)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    // A live trial's agent that has been still for this long was left by a crash.
    private static readonly TimeSpan Abandoned = TimeSpan.FromDays(1);

    public override async Task Do(CancellationToken stopping)
    {
        var now = clock.GetUtcNow();
        var deleted = await database.Write(session =>
        {
            session.Execute(
                "UPDATE agents SET name = NULL WHERE tenant = @0 AND position > 0 AND time < @1",
                Tenant.OfTrials,
                (now - Abandoned).ToUnixTimeMilliseconds());
            return session.Query("SELECT number FROM agents WHERE name IS NULL", row => row.GetInt64(0));
        });
        await purger.Purge(deleted.TakeWhile(_ => !stopping.IsCancellationRequested));

        // An agent that is awake prunes by itself, and is seldom found here.
        var overdue = await database.Read(session => session.Query(
            $"""
            SELECT tenant, name FROM agents WHERE retention IS NOT NULL AND @0 - retention >
                (SELECT time FROM journal WHERE agent = agents.number AND kind <> {(int)EntryKind.Change} ORDER BY position LIMIT 1)
            """,
            row => new AgentKey(row.GetInt64(0), row.GetString(1)),
            (now - Interval).ToUnixTimeMilliseconds()));
        foreach (var agent in overdue.TakeWhile(_ => !stopping.IsCancellationRequested))
            await agent.In(grains).Checkpoint().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
