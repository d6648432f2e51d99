using System.Globalization;
using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>Lists an agent's changes, each as its difference from the one before.</summary>
internal static class ChangeReader
{
    private const string ArmsKey = "arms";
    private const int MaxPartsInSummary = 10;

    /// <param name="journal">The database.</param>
    /// <param name="range">The agent's journal, after the last change of the page before.</param>
    /// <param name="limit">The most changes to give.</param>
    public static async Task<ChangePage> Read(IJournal journal, LogCursor range, int limit)
    {
        var before = range.After > 0 ? await journal.ReadChanges(range.Agent, range.After - 1, range.After, limit: 1) : [];
        var earlier = before is [var last] ? DescriptionOf(last) : null;
        var entries = await journal.ReadChanges(range.Agent, range.After, range.Through, limit);

        List<AgentChange> changes = [];
        foreach (var entry in entries)
        {
            var description = DescriptionOf(entry);
            if (Difference(earlier, description, entry.Time) is { } change)
                changes.Add(change);
            earlier = description;
        }

        var hasMore = entries.Count > 0 && await journal.ReadChanges(range.Agent, entries[^1].Position, range.Through, 1) is [_];
        return new ChangePage([.. changes], hasMore ? entries[^1].Position.ToString(CultureInfo.InvariantCulture) : null);
    }

    private static JsonObject DescriptionOf(Entry change)
    {
        var stored = StoredConfiguration.Format.Read(change.Detail!);
        var description = stored.Description.AsObject();
        description["waitForWindow"] = stored.WaitForWindow ?? true;
        if (stored.IsSeedDrawn)
            description.Remove("seed");
        return description;
    }

    // Null where only the stored format changed.
    private static AgentChange? Difference(JsonObject? earlier, JsonObject later, long time)
    {
        var earlierArms = ArmsOf(earlier);
        var arms = Difference(earlierArms, ArmsOf(later));
        var settings = Difference(SettingsOf(earlier), SettingsOf(later));
        if (arms.Count + settings.Count == 0)
            return null;

        var parts = arms.Select(arm => DescribeArm(arm.Key, earlierArms.GetValueOrDefault(arm.Key), arm.Value))
            .Concat(settings.Select(setting => DescribeSetting(setting.Key, setting.Value)))
            .ToList();
        var more = parts.Count > MaxPartsInSummary ? $", and {parts.Count - MaxPartsInSummary} more" : "";
        return new AgentChange
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(time),
            Summary = earlier is null
                ? $"created with {Numbers.Count(arms.Count, "arm")}"
                : string.Join(", ", parts.Take(MaxPartsInSummary)) + more,
            SettingsJson = settings.ToJsonString(),
            ArmsJson = arms.ToJsonString(),
        };
    }

    private static JsonObject Difference(Dictionary<string, JsonNode?> earlier, Dictionary<string, JsonNode?> later) => new(
        later.Keys.Union(earlier.Keys)
            .Where(key => !JsonNode.DeepEquals(earlier.GetValueOrDefault(key), later.GetValueOrDefault(key)))
            .Select(key => KeyValuePair.Create(key, later.GetValueOrDefault(key)?.DeepClone())));

    private static Dictionary<string, JsonNode?> SettingsOf(JsonObject? description) =>
        description?.Where(entry => entry.Key != ArmsKey).ToDictionary() ?? [];

    private static Dictionary<string, JsonNode?> ArmsOf(JsonObject? description) =>
        description?[ArmsKey]?.AsArray().ToDictionary(arm => (string)arm!["name"]!) ?? [];

    private static string DescribeArm(string name, JsonNode? earlier, JsonNode? later) => (earlier, later) switch
    {
        (null, _) => $"added {name}",
        (_, null) => $"removed {name}",
        _ when earlier["paused"] is null && later["paused"] is not null => $"paused {name}",
        _ when earlier["paused"] is not null && later["paused"] is null => $"resumed {name}",
        _ => $"changed {name}",
    };

    private static string DescribeSetting(string key, JsonNode? value) => value switch
    {
        null => $"reset {key}",
        JsonValue scalar => $"set {key} to {Scalar.Text(scalar)}",
        _ => $"changed {key}",
    };
}
