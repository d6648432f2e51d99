using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Compares a <see cref="Transcript"/> with the one from the version that stored the data.</summary>
internal static class TranscriptCheck
{
    // Rounding alone, as from sums in another order.
    private const double Tolerance = 1e-9;

    private static readonly string[] Stages = ["opened", "reloaded", "continued", "settled"];
    private static readonly string[] AutoAgentsWithLeader = ["auto-clicks", "auto-pooled", "auto-pruned"];

    public static void Same(JsonNode expected, JsonNode actual)
    {
        var agents = expected["agents"]!.AsObject().Select(agent => agent.Key).ToList();
        Assert.Equal(agents, actual["agents"]!.AsObject().Select(agent => agent.Key));

        List<string> differences = [];
        foreach (var part in new[] { "tenant", "runs" })
            differences.AddRange(Differences(expected[part], actual[part], part));
        foreach (var agent in agents)
        {
            var before = expected["agents"]![agent]!;
            var after = actual["agents"]![agent]!;
            differences.AddRange(Differences(before["facts"], after["facts"], $"{agent}.facts"));
            differences.AddRange(
                IsAuto(agent) ? LeaderDifferences(agent, before, after) : FigureDifferences(agent, before, after));
        }

        RequireNone(differences);
    }

    /// <summary>Checks that the actual JSON has every value of the expected.</summary>
    public static void Includes(JsonNode expected, JsonNode actual) => RequireNone([.. Differences(expected, actual, "")]);

    private static void RequireNone(List<string> differences) =>
        Assert.True(differences is [], $"{differences.Count} answers differ:\n{string.Join('\n', differences.Take(40))}");

    private static bool IsAuto(string agent) => agent.StartsWith("auto-", StringComparison.Ordinal);

    /// <summary>Where the actual JSON lacks something of the expected, or has another value. It may have more keys.</summary>
    private static IEnumerable<string> Differences(JsonNode? expected, JsonNode? actual, string path) => (expected, actual) switch
    {
        (JsonObject before, JsonObject after) =>
            before.SelectMany(entry => Differences(entry.Value, after[entry.Key], $"{path}.{entry.Key}")),
        (JsonArray before, JsonArray after) when before.Count == after.Count =>
            before.SelectMany((item, index) => Differences(item, after[index], $"{path}[{index}]")),
        _ when AreEqual(expected, actual) => [],
        _ => [$"{path}: expected {expected?.ToJsonString()}, but got {actual?.ToJsonString()}"],
    };

    // The release's auto had other arithmetic, so only its clear leaders must hold.
    private static IEnumerable<string> LeaderDifferences(string agent, JsonNode before, JsonNode after) =>
        AutoAgentsWithLeader.Contains(agent)
            ? Stages.SelectMany(stage => Differences(Leader(before[stage]!), Leader(after[stage]!), $"{agent}.{stage}.leader"))
            : [];

    // Release c55b7a4 averaged the features of pooled rewards, so where they vary only its settled belief is right.
    private static IEnumerable<string> FigureDifferences(string agent, JsonNode before, JsonNode after) =>
        (Transcript.PoolsVaryingFeatures(agent) ? ["settled"] : Stages)
            .SelectMany(stage => Differences(before[stage], after[stage], $"{agent}.{stage}"));

    private static JsonNode Leader(JsonNode stage) => stage["arms"]!.AsArray().MaxBy(arm => (double)arm!["mean"]!)!["name"]!;

    // Whole numbers are counts and times, which rounding does not affect.
    private static bool AreEqual(JsonNode? expected, JsonNode? actual)
    {
        if (expected?.GetValueKind() != JsonValueKind.Number || actual?.GetValueKind() != JsonValueKind.Number)
            return JsonNode.DeepEquals(expected, actual);
        var before = expected.Deserialize<double>();
        var after = actual.Deserialize<double>();
        return double.IsInteger(before) && double.IsInteger(after)
            ? before == after
            : Math.Abs(before - after) <= Tolerance * Math.Max(1, Math.Abs(before));
    }
}
