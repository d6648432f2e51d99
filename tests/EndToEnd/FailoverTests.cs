namespace PsOrleans.Tests;

/// <summary>Under load, every answer must be in the journal exactly once. The benchmarks time the same failures.</summary>
[Collection<Alone>]
public sealed class FailoverTests
{
    [Fact]
    public async Task Nothing_is_lost_when_a_silo_is_killed_or_frozen_and_woken()
    {
        using var silos = new Silos(SharedPostgres.Server.NewDatabase());
        var all = await silos.Add(3);
        var customers = await Customers.Start([.. all.Select(silo => silo.Api)]);
        await customers.Served(100);

        all[0].Command.Signal("STOP");
        await silos.Until("count(*) = 1 FROM silos WHERE status = 6");
        await customers.Served(100);
        all[0].Command.Signal("CONT");
        var evicted = await all[0].Command.End();
        Assert.Equal(1, evicted.ExitCode);
        Assert.Contains("declared this silo dead", evicted.Errors);

        all[1].Dispose();
        await customers.Served(100);
        await customers.Audit(all[2].Api);
    }

    [Fact]
    public async Task Nothing_is_lost_when_PostgreSQL_crashes_or_silos_restart_in_turn_or_all_die()
    {
        using var postgres = new Postgres();
        using var silos = new Silos(postgres.NewDatabase());
        var both = await silos.Add(2);
        var idle = await both[0].Api.Create("{ arms: [a] }");
        var customers = await Customers.Start(both[0].Api, both[1].Api);
        await customers.Served(100);

        postgres.Control("crash");
        (await both[0].Api.Post($"{idle}/decisions")).IsProblem(503, "the database does not answer");
        (await both[0].Api.Post($"/ofrep/v1/evaluate/flags/{idle}", new { context = new { targetingKey = "visitor" } }))
            .IsFlagError(503, idle, "GENERAL", "Try again");
        (await both[1].Api.Get("/readyz")).IsProblem(503);
        Assert.Equal(200, (await both[1].Api.Get("/healthz")).Status);
        postgres.Control("start");
        await customers.Served(100);

        foreach (var silo in both)
        {
            var drained = await silo.Drain();
            Assert.DoesNotContain(postgres.Password, drained.Output + drained.Errors);
            await silo.Start();
            await customers.Served(50);
        }

        // Both die under load, so that every agent is cut off in the midst of its requests.
        Array.ForEach(both, silo => silo.Dispose());
        await both[0].Start();
        await customers.Served(10);
        await customers.Audit(both[0].Api);
    }

    // Too slow for CI. tests/soak runs it.
    [Fact(Explicit = true)]
    public async Task A_silo_that_died_an_hour_ahead_starts_again_and_agents_spread_to_one_that_is_an_hour_behind()
    {
        using var clock = new WrongClock("+1h");
        using var behind = new WrongClock("-1h");
        using var silos = new Silos(SharedPostgres.Server.NewDatabase());
        var first = await silos.Prepare(variables: clock.Variables).Start();
        first.Dispose();

        // This is what such a silo of the first release left.
        silos.Query("""
            UPDATE silos SET generation = generation + 3600, started = started + '1 h', alive = alive + '1 h';
            INSERT INTO silos SELECT cluster, address, gateway_port, generation, 'other', host, status, 0, NULL, started, alive
            FROM silos
            """);
        _ = clock.Set("+0");
        await first.Start();
        var second = silos.Prepare(variables: behind.Variables);
        var customers = await Customers.Start(first.Api, second.Api);
        await customers.Served(1);

        await second.Start();
        await silos.Until("count(load) = 2 AND min(load) > max(load) / 3 FROM silos WHERE status = 3");
        await customers.Audit(second.Api);
    }
}
