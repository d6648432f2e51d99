using Orleans.Core.Internal;
using Orleans.Runtime.Placement;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>A rolling upgrade under load, and then a rollback. Only tests/upgrade runs it, with an earlier build.</summary>
[Collection<Alone>]
public sealed class UpgradeTests : IDisposable
{
    private const int DecisionsPerStage = 100;

    // An auto agent is converted by the new build, and cannot go back.
    private static readonly string[] SharedModels = [.. Agents.Models.Keys.Where(model => model != "auto")];

    private readonly Silos _silos = new(SharedPostgres.Server.NewDatabase());

    private static ITestOutputHelper Output => TestContext.Current.TestOutputHelper!;

    [Fact(Explicit = true)]
    public async Task Silos_of_an_earlier_build_and_of_this_one_serve_one_cluster()
    {
        var earlier = await _silos.Prepare(EarlierBuild()).Start();
        var current = _silos.Prepare();
        var customers = await Customers.StartWithoutSubjects(SharedModels, earlier.Api, current.Api);

        Output.WriteLine("This build joins the earlier one.");
        await Join(customers, running: earlier, joining: current);
        await earlier.Drain();

        Output.WriteLine("The earlier build has stopped. It joins this one again.");
        await Join(customers, running: current, joining: earlier);
        current.Dispose();

        Output.WriteLine("This build was killed. The earlier one takes over.");
        await customers.Served(DecisionsPerStage);
        await customers.Audit(earlier.Api);
        await current.Start();
        await earlier.Drain();
        await customers.Audit(current.Api);
        Output.WriteLine($"Both builds hold all {customers.Decisions:N0} decisions, and the beliefs that follow from them.");
    }

    [Fact(Explicit = true)]
    public async Task Auto_agents_lose_nothing_when_a_silo_of_this_build_replaces_an_earlier_one()
    {
        var earlier = await _silos.Prepare(EarlierBuild()).Start();
        var current = _silos.Prepare();
        var customers = await Customers.StartWithoutSubjects(["auto", "auto", "auto"], earlier.Api, current.Api);
        await customers.Served(DecisionsPerStage);
        await current.Start();
        await customers.Served(DecisionsPerStage);
        await earlier.Drain();
        await customers.Served(DecisionsPerStage);
        await customers.Audit(current.Api, areBeliefsExact: false);
    }

    [Fact(Explicit = true)]
    public async Task An_earlier_silo_refuses_a_decide_key_and_keeps_the_full_one()
    {
        const string AdminKey = "the-admin-key-of-the-tests";
        using var silos = new Silos(SharedPostgres.Server.NewDatabase(), $"PSORLEANS_ADMIN_KEY={AdminKey}");
        var earlier = await silos.Prepare(EarlierBuild()).Start();
        var full = (await (earlier.Api with { Key = AdminKey }).Post("/v1/tenants", new { name = "shop" }))["key"];
        await (earlier.Api with { Key = full }).Put("page", """{"arms": ["a"]}""");

        // The tenant's grain is on the earlier silo, until that stops.
        var current = await silos.Prepare().Start();
        var admin = current.Api with { Key = AdminKey };
        (await admin.Post("/v1/tenants/shop/key", new { scope = "decide" })).IsProblem(503, "earlier version");
        await earlier.Drain();
        var limited = (await admin.Post("/v1/tenants/shop/key", new { scope = "decide" }))["key"];
        await earlier.Start();

        await (current.Api with { Key = limited }).Decide("page");
        (await (earlier.Api with { Key = limited }).Get("page")).IsProblem(401);
        Assert.Equal("1", (await (earlier.Api with { Key = full }).Get("page"))["decisions"]);
    }

    [Fact(Explicit = true)]
    public async Task Tables_that_an_earlier_silo_made_in_public_are_moved_while_it_serves()
    {
        var url = SharedPostgres.Server.NewDatabase();
        using (var session = Postgres.Open(url))
            session.Execute($"ALTER DATABASE {session.Connection.Database} SET search_path = public");
        using var pooler = await Pooler.Start(url, "session", settings: "ignore_startup_parameters = search_path");
        using var silos = new Silos(pooler.Url);
        var earlier = await silos.Prepare(EarlierBuild()).Start();
        var current = silos.Prepare();
        var customers = await Customers.StartWithoutSubjects(SharedModels, earlier.Api, current.Api);
        await customers.Served(DecisionsPerStage);
        Assert.Equal("public", silos.Query("SELECT schemaname FROM pg_tables WHERE tablename = 'journal'"));

        await current.Start();
        await customers.Served(DecisionsPerStage);
        await earlier.Drain();
        await customers.Served(DecisionsPerStage);
        await customers.Audit(current.Api);
        Assert.Equal(0L, silos.Query("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"));
    }

    public void Dispose() => _silos.Dispose();

    private static string EarlierBuild()
    {
        var build = Environment.GetEnvironmentVariable("EARLIER_BUILD");
        Assert.True(File.Exists(build), "EARLIER_BUILD must name a psorleans.dll. Run tests/upgrade.");
        return build;
    }

    /// <summary>Has the grains that a call activates or moves placed on one silo.</summary>
    private static async Task PlacingOn(SiloAddress silo, Func<Task> call)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        await call();
    }

    /// <summary>The active grains of one type.</summary>
    private static async Task<DetailedGrainStatistic[]> Activations(IGrainFactory grains, string type)
    {
        var all = await grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics();
        return Array.FindAll(all, grain => grain.GrainId.Type.ToString() == type);
    }

    /// <summary>Makes every kind of request of one agent. Unlike the customers, it never turns to the other silo.</summary>
    private static async Task CallEveryRoute(Api api, string agent)
    {
        var features = new Dictionary<string, double[]> { ["extra"] = [0.5, 2] };
        Assert.Equal(4, (await api.Put($"{agent}/arms/extra", new { features = features["extra"] })).Arms("mean").Length);
        var decision = await api.Decide(agent, new { arms = features.Keys, features });
        Assert.Equal("extra", decision.Arm);
        Assert.Equal("accepted", await api.Reward(agent, decision.Id, 1));
        var observations = new[] { new { arm = "1", value = 1 } };
        Assert.Equal("accepted", (await api.Post($"{agent}/observations", new { observations }))["status"]);
        Assert.Equal(204, (await api.Delete($"{agent}/arms/extra")).Status);
        Assert.Equal(3, (await api.Get(agent)).Arms("mean").Length);
        Assert.Equal("linear", (await api.Get($"{agent}/description"))["model"]);
        Assert.Equal(decision.Id, (await api.Log(agent))[^1][1]);
        Assert.Equal(200, (await api.Get($"/?agent={agent}")).Status);
        (await api.Post($"{agent}/rewards", new { decision = "none", value = 1 })).IsProblem(404);
    }

    // A silo that ran alone holds every grain. Moving only the agents makes their calls to the arms pass between the builds.
    private async Task Join(Customers customers, ServerProcess running, ServerProcess joining)
    {
        await customers.Served(DecisionsPerStage);
        var agent = await running.Api.Create(Agents.Yaml("linear"));
        var gateway = _silos.Query($"SELECT max(gateway_port) FROM silos WHERE status = {(int)SiloStatus.Active}");
        await using var connection = Connection.To(new ClientOptions { Gateways = [$"127.0.0.1:{gateway}"] });
        var grains = await connection.Call(Task.FromResult, default);

        // The arms that stopped with the other silo are activated again only by a checkpoint.
        await CheckpointUntilEveryAgentTeachesAnArm(grains, except: agent);
        await joining.Start();
        var from = await Find(grains, running);
        var to = await Find(grains, joining);

        await CallEveryRoute(joining.Api, agent);
        await MoveAgents(grains, to);
        await CallEveryRoute(running.Api, agent);
        Assert.Equal(204, (await running.Api.Delete(agent)).Status);

        await customers.Served(DecisionsPerStage);
        await CheckpointUntilEveryAgentTeachesAnArm(grains);
        var agents = await Activations(grains, "agent");
        var arms = (await Activations(grains, "arm")).Where(arm => arm.SiloAddress.Equals(from)).ToList();
        Assert.All(agents, each => Assert.Equal(to, each.SiloAddress));
        Assert.InRange(arms.Count, SharedModels.Length, int.MaxValue);
        Output.WriteLine($"  {agents.Length} agents on the joining silo checkpointed, with {arms.Count} arms on the other.");

        await RunExperiment(new ExperimentClient(connection), coordinator: to);
        await customers.Served(DecisionsPerStage);

        // The silo that stops next must have agents for the other to take over.
        await MoveAgents(grains, from);
        await customers.Served(DecisionsPerStage);
    }

    private async Task<SiloAddress> Find(IGrainFactory grains, ServerProcess silo)
    {
        SiloAddress? found = null;
        await Check.Eventually(async () =>
        {
            var active = await grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true);
            found = active.Keys.SingleOrDefault(address => address.Endpoint.ToString() == _silos.AddressOf(silo));
            return found is not null;
        });
        return found!;
    }

    private static Task MoveAgents(IGrainFactory grains, SiloAddress silo) => Check.Eventually(async () =>
    {
        var agents = await Activations(grains, "agent");
        var elsewhere = Array.FindAll(agents, agent => !agent.SiloAddress.Equals(silo));
        foreach (var agent in elsewhere)
        {
            var activation = grains.GetGrain<IAgentGrain>(agent.GrainId).AsReference<IGrainManagementExtension>();
            await PlacingOn(silo, () => activation.MigrateOnIdle().AsTask());
        }

        return elsewhere is [] && agents.Length >= SharedModels.Length;
    });

    private async Task CheckpointUntilEveryAgentTeachesAnArm(IGrainFactory grains, string? except = null)
    {
        var tenant = (long)_silos.Query("SELECT number FROM tenants WHERE name = 'default'")!;
        var names = (string[])_silos.Query("SELECT array_agg(name) FROM agents WHERE name IS NOT NULL")!;
        foreach (var name in names.Where(name => name != except))
        {
            var before = LastTaught(name);
            await Check.Eventually(async () =>
            {
                await grains.GetGrain<IAgentGrain>($"{tenant}/{name}").Checkpoint();
                return LastTaught(name) > before;
            });
        }

        long LastTaught(string name) =>
            (long)_silos.Query($"SELECT max(p.position) FROM posteriors p JOIN agents ON number = agent WHERE name = '{name}'")!;
    }

    private static async Task RunExperiment(ExperimentClient client, SiloAddress coordinator)
    {
        var name = $"on-{coordinator.Endpoint.Port}";
        var experiment = Make.Experiment(Make.Durability, horizon: 1000, trials: 50_000, new PredictiveSampling()) with
        {
            Name = name,
        };
        await PlacingOn(coordinator, async () =>
        {
            var run = await client.RunAsync(experiment);
            Assert.Equal(2, run.Progress.Silos);
            Assert.Equal(Make.CellsOf(experiment.Run()), Make.CellsOf(run.Result));
        });
        Assert.Equal(coordinator.Endpoint.ToString(), (await client.FindAsync(name)).Coordinator);
        Output.WriteLine("  An experiment that the joining silo coordinated ran on both, and gave the cells of a local run.");
    }
}
