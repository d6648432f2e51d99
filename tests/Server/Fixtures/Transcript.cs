using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>
/// Puts a fixed series of requests to a server that holds the <see cref="Sample"/>, and records its answers. Each agent has
/// "facts", which no arithmetic affects, and the beliefs and decisions of four stages: "opened", "reloaded" from its own
/// checkpoint, "continued" with more rewards, and "settled" once every window has closed.
/// </summary>
internal static class Transcript
{
    private const int NextDecisions = 3;

    // Longer than an agent with a backlog may take to see a reward that came out of order.
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    /// <summary>Whether the agent's backlog pools rewards whose features differ from request to request.</summary>
    public static bool PoolsVaryingFeatures(string agent) => agent.EndsWith("-pooled-varying", StringComparison.Ordinal);

    public static async Task<SampleAgent[]> ListAgents(Served served, string key)
    {
        var api = served.Api with { Key = key };
        var names = (await api.Get("/v1/agents")).Json["agents"]!.AsArray();
        return [.. names.Select(name => new SampleAgent(served, api, (string)name!) { IdPrefix = "next-" })];
    }

    public static async Task<JsonObject> Record(Served served, string key) => new()
    {
        ["key"] = key,
        ["time"] = served.Clock.GetUtcNow(),
        ["tenant"] = (await served.Api.Get("/v1/tenants/default")).Json,
        ["agents"] = await RecordAgents(served, await ListAgents(served, key)),
        ["runs"] = await RecordRuns(served),
    };

    private static async Task<JsonObject> RecordAgents(Served served, SampleAgent[] agents)
    {
        var answers = agents.ToDictionary(agent => agent, _ => new JsonObject { ["facts"] = new JsonObject() });
        await Task.WhenAll(agents.Select(agent => RecordOpening(agent, answers[agent])));
        served.Clock.Advance(Pause);
        await Task.WhenAll(agents.Select(agent => RecordContinuing(agent, answers[agent])));
        served.Clock.Advance(Sample.RewardWindow);
        await Task.WhenAll(agents.Select(agent => RecordSettled(agent, answers[agent])));
        return new JsonObject(agents.Select(agent => KeyValuePair.Create<string, JsonNode?>(agent.Name, answers[agent])));
    }

    private static async Task RecordOpening(SampleAgent agent, JsonNode answer)
    {
        await RecordState(agent, answer, "opened");
        await agent.Checkpoint();
        await agent.Unload();
        await RecordState(agent, answer, "reloaded");
        await RecordFacts(agent, answer["facts"]!);
    }

    private static async Task RecordContinuing(SampleAgent agent, JsonNode answer)
    {
        await RecordState(agent, answer, "continued");

        // Decisions from a belief that may differ would change the history, and so the settled belief too.
        if (!PoolsVaryingFeatures(agent.Name))
            await RecordDecisions(agent, answer["continued"]!);
    }

    private static async Task RecordSettled(SampleAgent agent, JsonNode answer)
    {
        await RecordState(agent, answer, "settled");
        await RecordDecisions(agent, answer["settled"]!);
    }

    private static async Task RecordState(SampleAgent agent, JsonNode answer, string stage)
    {
        var state = (await agent.Api.Get(agent.Name)).Json.AsObject();
        answer[stage] = new JsonObject { ["arms"] = state["arms"]!.DeepClone() };
        state.Remove("arms");
        answer["facts"]![stage] = state;
    }

    private static async Task RecordDecisions(SampleAgent agent, JsonNode stage) => stage["decisions"] =
        ToJson((await agent.Play(NextDecisions)).Select(decision => new { decision.Arm, decision.Probability }));

    private static async Task RecordFacts(SampleAgent agent, JsonNode facts)
    {
        var api = agent.Api;
        facts["description"] = (await api.Get($"{agent.Name}/description")).Json;
        facts["page"] = (await api.Get($"/?agent={agent.Name}")).Status;

        // Only the dashboard's drawings show these. Loading adds samples of what it replays, and those have dates.
        var snapshot = JsonNode.Parse(await agent.ReadSnapshot())!["value"]!;
        facts["plays"] = snapshot["plays"]!.DeepClone();
        var samples = snapshot["trail"]!["glimpses"]!.AsArray();
        facts["trail"] = ToJson(samples.Where(each => each!["wallTime"] is null).TakeLast(1));

        var rows = await ReleasedLog.Read(api, agent.Name);
        var lines = Array.ConvertAll(rows, row => string.Join(',', row));
        facts["log"] = ToJson(new
        {
            Rows = rows.Length,
            Sha256 = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines)))),
            First = lines.Take(3),
            Last = lines.TakeLast(3),
        });

        // The oldest decision of each status gets a reward, and so does the first of all, which may have been pruned.
        var rewarded = rows.DistinctBy(row => row[5]).Select(row => row[1]).Append("1");
        var rewards = rewarded.Select(id => new { decision = id, value = 1 });
        facts["receipts"] = (await api.Post($"{agent.Name}/rewards", rewards)).Json;
        facts["repeatedDecision"] = ToJson(await api.Decide(agent.Name, new { id = rows[^1][1] }));
        facts["repeatedBatch"] = await agent.Observe(1, SampleAgent.FirstBatch);
    }

    private static async Task<JsonObject> RecordRuns(Served served)
    {
        var client = SampleRuns.Client(served);
        var finished = await client.FindAsync("finished");
        var tallies = await served.Service<Grains.IExperimentStore>().ReadTallies(finished.Id, environment: 0);
        var regrets = new Plan(SampleRuns.Finished).Summarize(tallies).Cells.Select(cell => cell.Regret!.Dynamic!.Value);
        return new JsonObject
        {
            ["finished"] = ToJson(finished),
            ["failed"] = ToJson(await client.FindAsync("failed")),
            ["cancelled"] = ToJson(await client.FindAsync("cancelled")),
            ["cells"] = ToJson(regrets.Select(regret => new { regret.Mean, regret.Se })),
            ["attemptsAtFinished"] = await SampleRuns.Attempts(served, "finished"),
            ["nextError"] = (await SampleRuns.Resume(served, "failed")).Error,
            ["resumedSteps"] = (await SampleRuns.Resume(served, "cancelled")).Progress.ResumedSteps,
        };
    }

    private static JsonNode ToJson<T>(T value) => JsonSerializer.SerializeToNode(value, JsonSerializerOptions.Web)!;
}
