using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>
/// Puts a fixed series of requests to a server that holds the <see cref="ExtendedSample"/>, and records its answers. Each agent
/// has three stages: "opened", "continued" with more visitors, and "settled" once every window has closed.
/// </summary>
internal static class ExtendedTranscript
{
    private const int LogColumns = 13;
    private const int FirstNewVisitor = 200;
    private const int NewVisitors = 6;

    // Sentences for people, which a later release may word differently.
    private static readonly string[] ProseKeys = ["conclusion", "detail", "summary"];

    public static async Task<JsonObject> Record(Served served, string key, string decideKey)
    {
        var api = served.Api with { Key = key };
        var transcript = new JsonObject
        {
            ["key"] = key,
            ["decideKey"] = decideKey,
            ["time"] = served.Clock.GetUtcNow(),
            ["tenant"] = (await served.Api.Get("/v1/tenants/default")).Json,
            ["pastArmQuota"] = (await api.Put("large", new { arms = new[] { new { count = 20 } } })).Status,
            ["decideKeyReads"] = (await (api with { Key = decideKey }).Get("sums")).Status,
            ["agents"] = await RecordAgents(served, api, api with { Key = decideKey }),
            ["runs"] = await RecordRuns(served),
            ["clockStep"] = (await ClockKeeper.Resume(served.Database)).State.Stepped,
        };
        RemoveProse(transcript);
        return transcript;
    }

    private static async Task<JsonObject> RecordAgents(Served served, Api api, Api decider)
    {
        var names = (await api.Get("/v1/agents")).Json["agents"]!.AsArray().Select(name => (string)name!).ToList();
        var answers = names.ToDictionary(name => name, _ => new JsonObject());
        Task ForEachAgent(Func<string, JsonObject, Task> record) =>
            Task.WhenAll(names.Select(name => record(name, answers[name])));

        await ForEachAgent(async (name, answer) =>
        {
            answer["opened"] = await ReadState(api, name);
            answer["description"] = (await api.Get($"{name}/description")).Json;
            answer["changes"] = (await api.Get($"{name}/changes")).Json;
            answer["log"] = await HashLog(api, name);
        });
        await ForEachAgent((name, answer) => RecordVisits(new ExtendedAgent(served, decider, name), answer));

        // An agent with a backlog may take this long to see a reward that came out of order.
        served.Clock.Advance(TimeSpan.FromSeconds(1));
        await ForEachAgent(async (name, answer) => answer["continued"] = await ReadState(api, name));
        served.Clock.Advance(2 * Sample.RewardWindow);
        await ForEachAgent(async (name, answer) => answer["settled"] = await ReadState(api, name));
        return new JsonObject(names.Select(name => KeyValuePair.Create<string, JsonNode?>(name, answers[name])));
    }

    private static async Task RecordVisits(ExtendedAgent agent, JsonObject answer)
    {
        var decisions = await agent.Decide(FirstNewVisitor, NewVisitors);
        answer["newDecisions"] = ToJson(decisions.Select(each => new { Arm = each!["arm"], Probability = each["probability"] }));
        answer["newRewards"] = await agent.Reward(FirstNewVisitor, NewVisitors);
        answer["repeatedDecisions"] = (await agent.Decide(first: 0, count: 2)).DeepClone();
        answer["repeatedRewards"] = await agent.Reward(first: 0, count: 3);
        answer["subjectsDecision"] = ToJson((await agent.DecideAgain(ExtendedAgent.FirstLateVisitor))["id"]);
    }

    private static async Task<JsonObject> ReadState(Api api, string name) => new()
    {
        ["state"] = (await api.Get(name)).Json,
        ["results"] = (await api.Get($"{name}/results")).Json,
    };

    private static async Task<JsonNode> HashLog(Api api, string name)
    {
        var lines = Array.ConvertAll(await ReleasedLog.Read(api, name, LogColumns), row => string.Join(',', row));
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        return ToJson(new { Rows = lines.Length, Sha256 = Convert.ToHexStringLower(hash), Last = lines[^1] });
    }

    private static async Task<JsonObject> RecordRuns(Served served)
    {
        var client = SampleRuns.Client(served);
        var again = await client.RunAsync(ExtendedRuns.Swept);
        var resumed = await SampleRuns.Resume(served, "contexts");
        var failed = await SampleRuns.Resume(served, "plug-in");
        return new JsonObject
        {
            ["swept"] = ToJson(await client.FindAsync("swept")),
            ["cells"] = ToJson(again.Result.Cells.Select(cell => new { cell.Environment, cell.Policy, cell.Regret!.Dynamic })),
            ["attemptsAtSwept"] = await SampleRuns.Attempts(served, "swept"),
            ["contexts"] = ToJson(new { resumed.State, resumed.Error, resumed.Progress.ResumedSteps }),
            ["namesItsPlugin"] = failed.Error!.Contains("PsOrleans.Tests.Server", StringComparison.Ordinal),
        };
    }

    private static void RemoveProse(JsonNode? node)
    {
        if (node is JsonObject keys)
            Array.ForEach(ProseKeys, key => keys.Remove(key));
        var children = node is JsonObject entries ? entries.Select(entry => entry.Value) : node as JsonArray;
        foreach (var child in children ?? [])
            RemoveProse(child);
    }

    private static JsonNode ToJson<T>(T value) => JsonSerializer.SerializeToNode(value, JsonSerializerOptions.Web)!;
}
