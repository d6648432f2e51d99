using PsOrleans.Contracts;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>What a request asks of the database must not grow with what the database holds.</summary>
public sealed class GrowthTests : IDisposable
{
    private const long Agent = 1;
    private const long Tenant = 1;

    private const string Crowd = """
        WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)
            INSERT INTO tenants (name) SELECT 'crowd-' || i FROM n;
        INSERT INTO agents (tenant, name) SELECT 1, name FROM tenants WHERE number > 1;
        INSERT INTO journal (agent, position, kind, time) SELECT number, 1, 5, 0 FROM agents WHERE number > 1;
        INSERT INTO snapshots SELECT number, 0, '{}' FROM agents WHERE number > 1;
        INSERT INTO posteriors SELECT number, 0, 0, '{}' FROM agents WHERE number > 1
        """;

    private readonly Folder _folder = new();
    private readonly List<string> _ids = [];
    private long _end;
    private int _added;

    // A connection keeps the plans that it made for small tables, until PostgreSQL analyses them again.
    [Theory]
    [InlineData(false, "SELECT 1", "SELECT 1")]
    [InlineData(true, "SELECT 1", "SELECT 1")]
    [InlineData(true, "ANALYZE", "ANALYZE agents")]
    [InlineData(true, "SELECT 1", "ANALYZE")]
    public async Task No_serving_query_works_harder_in_a_large_database(bool onPostgres, string whenSmall, string whenCrowded)
    {
        using Database real = onPostgres
            ? new PostgresDatabase(new(SharedPostgres.Server.NewDatabase(), "--postgres"))
            : new SqliteDatabase(_folder["psorleans.db"]);
        using var database = new MeteredDatabase(real);
        var journal = new Journal(database, new(database));
        var tenants = new TenantStore(database, new(database));
        await tenants.Create("first", new() { Agents = 1_000_000, Arms = 1_000_000 }, _ => null);
        await tenants.AddAgent(Tenant, "first", arms: 2);
        await journal.Append(Next(decisions: 20));
        await real.Write(session => session.Execute(whenSmall));

        (string Name, Func<Task> Call)[] queries =
        [
            ("open", () => journal.Open(new(Tenant, "first"))),
            ("append", () => journal.Append(Next(decisions: 2))),
            ("read", () => journal.Read(Agent, _end - 10, _end, 5)),
            ("read interactions", () => journal.ReadInteractions(Agent, _end - 10, _end, 5)),
            ("find a made id", async () => Assert.Single(await journal.Find(Agent, [_ids[^1]], hasBatches: false))),
            ("find a caller's id", async () => Assert.Single(await journal.Find(Agent, [_ids[^2]], hasBatches: false))),
            ("find a new id", async () => Assert.Empty(await journal.Find(Agent, ["new"], hasBatches: true))),
            ("find a subject", async () => Assert.Single(await journal.FindLatest(Agent, ["regular", "new"]))),
            ("find a reward's id", async () => Assert.Single(await journal.FindIds(Agent, [_ids[^2], "new"]))),
            ("read changes", () => journal.ReadChanges(Agent, 0, _end, 5)),
            ("find a time", () => journal.PositionBefore(Agent, _end - 10, _end)),
            ("save a snapshot", () => journal.SaveSnapshot(Agent, _end, "{}", new(ChangedSince: null, [new(1, [0])]))),
            ("read a snapshot's parts", () => journal.ReadSnapshotParts(Agent, _end)),
            ("read a posterior", () => journal.ReadPosterior(Agent, 0)),
            ("delete a posterior", () => journal.DeletePosterior(Agent, 0)),
            ("prune", () => journal.Prune(Agent, after: _end - 3, through: _end, before: long.MaxValue)),
            ("read a tenant", () => tenants.Read(Tenant)),
            ("find a tenant", () => tenants.Find("first")),
            ("list tenants", () => tenants.List("", 1)),
            ("add an agent", () => tenants.AddAgent(Tenant, $"added-{_added++}", arms: 2)),
            ("list agents", () => tenants.ListAgents(Tenant, "", 1)),
        ];

        // The first run of a query also plans it.
        await Measure();
        var small = await Measure();
        await real.Write(session => session.Execute($"{Crowd}; {whenCrowded}"));
        await Measure();
        await real.Append(Next(decisions: 10_000), Tenant);
        var large = await Measure();

        // Deeper indexes and longer bisections take a few times the work, and a scan takes a hundred times or more.
        Assert.All(queries.Zip(small, large), each =>
            Assert.True(each.Third < 5 * each.Second, $"{each.First.Name} took {each.Second} and then {each.Third}."));

        async Task<List<long>> Measure()
        {
            List<long> work = [];
            foreach (var query in queries)
                work.Add(await database.WorkOf(query.Call));
            return work;
        }
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>So many more decisions, each followed by two rewards. Every other one has an id of its caller's.</summary>
    private Append Next(int decisions)
    {
        List<Entry> entries = [];
        for (var position = _end + 1; entries.Count < 3 * decisions; position += 3)
        {
            var interaction = new Interaction(new LogicalTime(position, position, position), 0, long.MaxValue, null, null, 1)
            {
                Combine = Combine.Sum,
            };
            var hasCallerId = _ids.Count % 2 == 0;
            _ids.Add(hasCallerId ? $"order-{position}" : DecisionId.Make(position, position));
            entries.Add(new Entry(position, EntryKind.Decision, position)
            {
                Interaction = interaction,
                Id = _ids[^1],
                HasCallerId = hasCallerId,
                Subject = hasCallerId ? "regular" : $"visitor-{position}",
                ArmName = "a",
                Probability = 1,
                ConfigurationPosition = 0,
            });
            var reward = new Entry(position + 1, EntryKind.Reward, position + 1) { Interaction = interaction };
            entries.Add(reward);
            entries.Add(reward with { Position = position + 2, Detail = new FurtherReward(Reported: 0, Earlier: 1).ToJson() });
        }

        var start = _end;
        _end += entries.Count;
        return new Append(Agent, start, _end, Time: _end, Retention: null, entries);
    }
}
