using PsOrleans.Contracts;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class DistantDatabaseTests
{
    private const int Jobs = 1000;

    // Opening the connections takes about 50.
    private const int MaxRoundTrips = Jobs / 4;

    [Fact]
    public async Task Jobs_that_wait_together_share_their_round_trips_and_each_gets_its_own_answer()
    {
        using var proxy = new DelayingProxy(SharedPostgres.Server.NewDatabase());
        using var database = new PostgresDatabase(new(proxy.Url, ""));
        var journal = new Journal(database, new(database));
        var tenants = new TenantStore(database, new(database));
        var tenant = (await tenants.Create("shop", new() { Agents = Jobs - 1 }, _ => null))!.Value;

        var added = await ForAll(job => tenants.AddAgent(tenant, $"{job}", arms: 1));
        Assert.Equal([.. Enumerable.Repeat(Grains.Listing.Listed, Jobs - 1), Grains.Listing.TooManyAgents], added);

        var agents = await ForAll(job => journal.Open(new AgentKey(tenant, $"{job % (Jobs - 1)}")));
        var numbers = Array.ConvertAll(agents, agent => agent!.Number);
        Assert.Equal(Jobs - 1, numbers.Distinct().Count());

        await ForAll(async job =>
        {
            var posterior = new Posterior { ModelJson = "{}", Time = new LogicalTime(1, 1, 1), State = [job] };
            await journal.SavePosterior(numbers[0], job + 1, posterior, []);
            return true;
        });
        var posteriors = await ForAll(job => journal.ReadPosterior(numbers[0], job + 1));
        Assert.Equal(Enumerable.Range(0, Jobs), posteriors.Select(posterior => (int)posterior!.State[0]));

        await ForAll(job => journal.SaveSnapshot(numbers[job], 1, "{}", new SnapshotParts(null, [new StoredPart(1, [job])])));
        Assert.Equal(500, (await journal.ReadSnapshotParts(numbers[500], 1))!.Single().Values![0]);
        Assert.All(await ForAll(job => journal.Find(numbers[job], ["none"], hasBatches: true)), Assert.Empty);
        Assert.All(await ForAll(job => journal.FindLatest(numbers[job], ["nobody"])), Assert.Empty);

        async Task<T[]> ForAll<T>(Func<int, Task<T>> job)
        {
            T[] results = [];
            var trips = await proxy.RoundTripsOf(async () => results = await Task.WhenAll(Enumerable.Range(0, Jobs).Select(job)));
            Assert.InRange(trips, 1, MaxRoundTrips);
            return results;
        }
    }

    [Fact]
    public async Task A_row_that_cannot_be_read_fails_only_its_own_job()
    {
        using var database = new PostgresDatabase(new(SharedPostgres.Server.NewDatabase(), ""));
        await database.Write(session => session.Execute("""
            INSERT INTO agents (number, tenant, name) VALUES (1, 0, 'a');
            INSERT INTO posteriors VALUES (1, 50, 1, '{"format": 99, "value": {}}')
            """));
        var journal = new Journal(database, new(database));
        var reads = Enumerable.Range(1, 100).Select(arm => journal.ReadPosterior(1, arm)).ToList();
        Assert.Contains("a later version", (await Assert.ThrowsAsync<ServingException>(() => Task.WhenAll(reads))).Message);
        Assert.Equal(1, reads.Count(read => read.IsFaulted));
    }
}
