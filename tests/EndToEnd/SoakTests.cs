using System.Diagnostics;

namespace PsOrleans.Tests;

/// <summary>Three silos, one of them behind PgBouncer, meet one fault after another under light load.</summary>
/// <remarks>Only tests/soak runs it.</remarks>
[Collection<Alone>]
public sealed class SoakTests : IDisposable
{
    private const int AnswersBetweenFaults = 4;
    private const int MaxStarts = 3;
    private const string Evicted = "told I am dead";

    private static readonly TimeSpan CallerPause = TimeSpan.FromMilliseconds(400);
    private static readonly int[] JumpsInSeconds = [86_400, -86_400, 3600, -3600, 400 * 86_400, -30];

    private readonly Random _random = new(int.Parse(Environment.GetEnvironmentVariable("SOAK_SEED") ?? "1", provider: null));

    // One for each silo, and the last for the database.
    private readonly WrongClock[] _clocks = [new(), new(), new(), new()];
    private readonly Postgres _postgres;
    private readonly string _url;
    private readonly Silos _cluster;
    private ServerProcess[] _silos = [];
    private Customers _customers = null!;
    private int _restarts;
    private int _failedStarts;

    public SoakTests()
    {
        _postgres = new Postgres(_clocks[^1].Variables);
        _url = _postgres.NewDatabase();

        // Optimising code costs more than it saves in processes that live for a minute.
        _cluster = new Silos(_url, "DOTNET_TieredPGO=0 DOTNET_TC_CallCountThreshold=FFFF");
    }

    private static ITestOutputHelper Output => TestContext.Current.TestOutputHelper!;

    private ServerProcess AnySilo => _silos[_random.Next(_silos.Length)];

    [Fact(Explicit = true)]
    public async Task Nothing_that_was_answered_is_lost_or_doubled()
    {
        var count = int.Parse(Environment.GetEnvironmentVariable("SOAK_FAULTS") ?? "100", provider: null);
        (string Name, int Weight, Func<Task> Cause)[] kinds =
        [
            ("A silo is killed", 4, () => Start(AnySilo)),
            ("A silo pauses briefly", 4, () => Pause(AnySilo, () => Task.Delay(_random.Next(500, 3000)))),
            ("A silo pauses until it is evicted", 2, () => PauseUntilEvicted(AnySilo)),
            ("PostgreSQL crashes", 2, () => RestartDatabase("crash")),
            ("PostgreSQL restarts", 1, () => RestartDatabase("stop")),
            ("A silo's clock jumps", 3, () => Jump([_random.Next(_silos.Length)])),
            ("The database's clock jumps", 2, () => Jump([_silos.Length])),
            ("Every clock jumps, and a silo is killed meanwhile", 1, () => Jump([0, 1, 2, 3], () => Start(AnySilo))),
            ("Every clock jumps, and all silos are killed before it is right again", 1, JumpAndKillAll),
        ];
        var deck = kinds.SelectMany(kind => Enumerable.Repeat(kind, kind.Weight)).ToArray();

        using var pooler = await Pooler.Start(_url, "transaction", "default_pool_size = 4\nserver_login_retry = 1");
        _silos =
        [
            _cluster.Prepare(variables: _clocks[0].Variables),
            _cluster.Prepare(variables: _clocks[1].Variables),
            _cluster.Prepare(variables: $"{_clocks[2].Variables} PSORLEANS_POSTGRES={pooler.Url}"),
        ];
        await Task.WhenAll(_silos.Select(Start));
        _customers = await Customers.StartWithContext(CallerPause, [.. _silos.Select(silo => silo.Api)]);
        var running = Stopwatch.StartNew();
        for (var fault = 0; fault < count; fault++)
        {
            if (fault % deck.Length == 0)
                _random.Shuffle(deck);
            await Served();
            var kind = deck[fault % deck.Length];
            Output.WriteLine($@"{running.Elapsed:mm\:ss} {fault + 1}. {kind.Name}, after {_customers.Answers:N0} answers.");
            await kind.Cause();
        }

        await Served();
        try
        {
            await _customers.Audit(_silos[0].Api);
        }
        finally
        {
            await Task.WhenAll(_silos.Select(KillAndShowFaults));
        }

        Output.WriteLine($"{_customers.Answers:N0} answers outlasted {count} faults.");
        Output.WriteLine($"Silos were evicted {_restarts} times as they served, and {_failedStarts} as they started.");
    }

    public void Dispose()
    {
        _cluster.Dispose();
        _postgres.Dispose();
        Array.ForEach(_clocks, clock => clock.Dispose());
    }

    private static async Task Pause(ServerProcess silo, Func<Task> wait)
    {
        // It may have been evicted a moment ago.
        Shell.Run("sh", "-c", $"kill -STOP {silo.Command.Process.Id} || true");
        await wait();
        Shell.Run("sh", "-c", $"kill -CONT {silo.Command.Process.Id} || true");
    }

    private static bool HasExited(ServerProcess silo) => silo.Command.Process.HasExited;

    private static async Task KillAndShowFaults(ServerProcess silo)
    {
        foreach (var line in (await silo.Kill()).Split('\n'))
        {
            if (line.Contains(" Error PsOrleans") && !line.Contains("The database failed"))
                Output.WriteLine(line);
        }
    }

    // On a busy machine, a silo can stand still for long enough to be evicted while it starts.
    private async Task Start(ServerProcess silo)
    {
        await KillAndShowFaults(silo);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await silo.Start();
                return;
            }
            catch (Xunit.Sdk.FailException error) when (attempt < MaxStarts && error.Message.Contains(Evicted))
            {
                Interlocked.Increment(ref _failedStarts);
            }
        }
    }

    // As a supervisor would, this starts a silo again that was evicted.
    private async Task Served()
    {
        var served = _customers.Served(AnswersBetweenFaults);
        while (await Task.WhenAny(served, Task.Delay(200)) != served || Array.Exists(_silos, HasExited))
        {
            foreach (var silo in Array.FindAll(_silos, HasExited))
            {
                Assert.Contains("declared this silo dead", (await silo.Command.End()).Errors);
                _restarts++;
                await Start(silo);
            }
        }

        await served;
    }

    private async Task PauseUntilEvicted(ServerProcess silo)
    {
        var isAlive = $"SELECT 1 FROM silos WHERE address || ':' || port = '{_cluster.AddressOf(silo)}' AND status <> 6";
        await Pause(silo, async () =>
        {
            for (var second = 0; _cluster.Query(isAlive) is not null; second++)
            {
                Assert.True(second < 60, "The silo was not evicted.");
                await Task.Delay(1000);
            }
        });
        await silo.Command.End();
    }

    private async Task RestartDatabase(string how)
    {
        _postgres.Control(how);
        await Task.Delay(_random.Next(2000));
        _postgres.Control("start");
    }

    private async Task Jump(int[] clocks, Func<Task>? meanwhile = null)
    {
        var seconds = JumpsInSeconds[_random.Next(JumpsInSeconds.Length)];
        await Task.WhenAll(clocks.Select(clock => _clocks[clock].Set($"{seconds:+0;-0}")));
        var databaseError = (DateTime)_cluster.Query("SELECT now()")! - DateTime.UtcNow;
        Assert.Equal(clocks.Contains(_silos.Length) ? seconds : 0, databaseError.TotalSeconds, tolerance: 10);

        await (meanwhile ?? Served)();
        await Task.WhenAll(clocks.Select(clock => _clocks[clock].Set("+0")));
    }

    private async Task JumpAndKillAll()
    {
        await Jump([0, 1, 2, 3], async () =>
        {
            await Served();
            await Task.WhenAll(_silos.Select(KillAndShowFaults));
        });
        await Task.WhenAll(_silos.Select(Start));
    }
}
