using System.Text.Json.Nodes;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>
/// Something of everything that is stored: every model on both clocks, a backlog, a tenant, a table and two runs.
/// </summary>
internal static class Sample
{
    private const int Backlog = 1300;

    private static Experiment Finished => Make.Yaml("""
        { name: finished, horizon: 3, trials: 5, policies: [ps, random], environments: [
          { model: piecewise, segments: { steps: 3, means: [0.2, 0.7] } },
        """ + string.Join(',', Agents.Models.Where(model => model.Key != "auto").Select(model => $" {{ {model.Value} }}")) + "] }");

    private static Experiment Cancelled => Make.Experiment(
        new TableModel { Table = new RewardTable(["a", "b"], new[] { 1, double.NaN, 3, 4, 6, 5 }) },
        null,
        1_000_000_000,
        new UniformRandom())
        with
    { Name = "cancelled" };

    public static async Task<JsonNode> Store(Served served)
    {
        var key = (await served.Api.Post("/v1/tenants", new { name = Tenant.Default, quotas = new { agents = 50 } }))["key"];
        var (api, random, agents) = (served.Api with { Key = key }, new Random(1), new JsonObject());
        foreach (var (model, clock) in Agents.Models.Keys.SelectMany(model => new[] { (model, "decisions"), (model, "wall") }))
        {
            var yaml = Agents.Yaml(model, $"clock: {clock}");
            var name = $"{model}-{clock}";
            Assert.Equal(name, (await api.Put(name, Make.Json(clock == "wall" ? WithDurations(yaml) : yaml)))["name"]);
            await api.Post($"{name}/observations", new { id = "past", observations = new[] { new { arm = "1", value = 1 } } });
            for (var step = 0; step < 12; step++)
            {
                await api.Decide(name, new { id = $"{step}" });
                if (step != 4)
                    await api.Reward(name, $"{step}", random.Next(2));
                if (step == 8)
                    await (await served.Grain(name)).Checkpoint();
            }

            agents[name] = null;
        }

        var open = await api.DecideMany("ar1-decisions", Backlog);
        await api.Post(
            "ar1-decisions/rewards", open[..200].Select(decision => new { decision = decision.Id, value = random.Next(2) }));
        await (await served.Grain("ar1-decisions")).Checkpoint();
        foreach (var name in agents.Select(agent => agent.Key).ToList())
        {
            await (await served.Grain(name)).Unload();
            agents[name] = new JsonObject { ["state"] = (await api.Get(name)).Json, ["log"] = await FirstRows(api, name) };
        }

        var client = Client(served);
        var result = (await client.RunAsync(Finished)).Result;
        await client.Start(Cancelled, default);
        await Check.Eventually(async () => (await client.FindAsync("cancelled")).Regret is not []);
        return new JsonObject
        {
            ["key"] = key,
            ["agents"] = agents,
            ["cells"] = new JsonArray([.. result.Cells.Select(cell => (JsonNode)cell.Regret!.Dynamic!.Value.Mean)]),
            ["steps"] = (await client.CancelAsync("cancelled")).Progress.Steps,
        };
    }

    public static async Task Verify(Served served, JsonNode answers)
    {
        var api = served.Api with { Key = (string)answers["key"]! };
        Assert.Equal("50", (await served.Api.Get("/v1/tenants/default")).Json["quotas"]!["agents"]!.ToString());
        foreach (var (name, was) in answers["agents"]!.AsObject())
        {
            var state = await api.Get(name);
            Assert.All(["decisions", "rewards", "observations"], count => Assert.Equal($"{was!["state"]![count]}", state[count]));
            foreach (var figure in new[] { "mean", "sd", "durableSd" })
            {
                Assert.Equal(
                    was!["state"]!["arms"]!.AsArray().Select(arm => (double)arm![figure]!),
                    state.Arms(figure),
                    (a, b) => Math.Abs(a - b) < 1e-9);
            }

            Assert.Equal($"{was!["log"]}", await FirstRows(api, name));
            Assert.Equal(("duplicate", "accepted"), (await api.Reward(name, "3", 1), await api.Reward(name, "4", 1)));
            Assert.Equal(200, (await api.Get($"/?agent={name}")).Status);
        }

        // The backlog settles from the journal into the belief of the whole history.
        served.Clock.Advance(TimeSpan.FromHours(1));
        var history = (await api.Log("ar1-decisions")).Select(row =>
            (int.Parse(row[2], provider: null) - 1, row[4] == "" ? null : (double?)double.Parse(row[4], provider: null)));
        (await api.Get("ar1-decisions")).Holds(Agents.After("ar1", history.Prepend((0, 1))));

        var (client, cells) = (Client(served), answers["cells"]!.AsArray().Select(cell => (double)cell!));
        Assert.Equal(cells, (await client.FindAsync("finished")).Regret.Select(curve => curve.Means[^1]));
        var again = await client.RunAsync(Finished);
        Assert.Equal(cells, again.Result.Cells.Select(cell => cell.Regret!.Dynamic!.Value.Mean));
        Assert.False((await client.Start(Finished, default)).HasWork);

        // This one goes on with no client's help, from its stored description and table.
        var id = (await client.FindAsync("cancelled")).Id;
        await served.Service<IGrainFactory>().GetGrain<ICoordinatorGrain>(id).Start(null);
        Assert.Equal((double)answers["steps"]!, (await client.CancelAsync(id)).Progress.ResumedSteps);
    }

    private static ExperimentClient Client(Served served) => new(Connection.To(served.Service<IGrainFactory>()));

    private static string WithDurations(string yaml) =>
        System.Text.RegularExpressions.Regex.Replace(yaml, @"(gamma|redraw): 0\.\d+", "halfLife: 90s");

    private static async Task<string> FirstRows(Api api, string agent) =>
        string.Join('\n', (await api.Get($"{agent}/log")).Text.Split('\n').Take(14));
}
