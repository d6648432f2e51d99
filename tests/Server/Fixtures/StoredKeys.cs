using System.Text.Json.Nodes;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>
/// The keys of every kind of JSON record that release c55b7a4 stored. A reader ignores a key that it does not know, so a renamed
/// one would lose state in silence, both in an upgrade and on an older silo of the same cluster.
/// </summary>
internal static class StoredKeys
{
    private static readonly RecordKind[] Kinds =
    [
        new("snapshot", "SELECT state FROM snapshots", Format: 1,
        [
            "position", "time", "decisions", "rewards", "observations", "lastAt", "rosterPosition", "plays.*", "removed[]",
            "roster.description", "roster.numbers[]", "roster.lastNumber",
            "chosen.*.position", "chosen.*.step", "chosen.*.at",
            "traffic.gaps", "traffic.lastAt", "traffic.meanGap", "traffic.pace", "traffic.contexts", "traffic.meanGram",
            "traffic.gram",
            "unsettled.after",
            "unsettled.backlog.blocks[].first.position", "unsettled.backlog.blocks[].first.step",
            "unsettled.backlog.blocks[].first.at",
            "unsettled.backlog.blocks[].last.position", "unsettled.backlog.blocks[].last.step",
            "unsettled.backlog.blocks[].last.at",
            "unsettled.backlog.blocks[].due", "unsettled.backlog.blocks[].waiting",
            "unsettled.backlog.blocks[].arms.*.count", "unsettled.backlog.blocks[].arms.*.mean",
            "unsettled.backlog.blocks[].arms.*.spread", "unsettled.backlog.blocks[].arms.*.lowest",
            "unsettled.backlog.blocks[].arms.*.highest", "unsettled.backlog.blocks[].arms.*.at",
            "unsettled.backlog.blocks[].arms.*.lastStep", "unsettled.backlog.blocks[].arms.*.features",
            "unsettled.recent[].moment.position", "unsettled.recent[].moment.step", "unsettled.recent[].moment.at",
            "unsettled.recent[].arm", "unsettled.recent[].due", "unsettled.recent[].default", "unsettled.recent[].features",
            "unsettled.recent[].reward",
            "unsettled.revisions[].track", "unsettled.revisions[].lesson.reward", "unsettled.revisions[].lesson.law",
            "unsettled.revisions[].lesson.moment.position", "unsettled.revisions[].lesson.moment.step",
            "unsettled.revisions[].lesson.moment.at",
            "trail.time", "trail.glimpses[].decisions", "trail.glimpses[].arms[]", "trail.glimpses[].values",
            "trail.glimpses[].moment.position", "trail.glimpses[].moment.step", "trail.glimpses[].moment.at",
        ]),
        new("posterior", "SELECT state FROM posteriors WHERE arm >= 0", Format: 1,
        [
            "law", "state", "moment.position", "moment.step", "moment.at",
        ]),
        new("change", "SELECT detail FROM journal WHERE kind = 5", Format: 1,
        [
            "description", "numbers[]", "lastNumber",
        ]),
        new("offer", "SELECT detail FROM journal WHERE kind = 1 AND detail IS NOT NULL", Format: null,
        [
            "arms[]", "features.*[]",
        ]),
        new("run status", "SELECT status FROM experiments", Format: 1,
        [
            "coordinator", "error", "restarts",
            "progress.steps", "progress.resumedSteps", "progress.totalSteps", "progress.elapsed", "progress.silos",
        ]),
        new("regret", "SELECT regret FROM experiments", Format: 1,
        [
            "[].environment", "[].policy", "[].trials", "[].steps[]", "[].means[]", "[].se",
        ]),
        new("tally", "SELECT tally FROM tallies", Format: 1,
        [
            "trials", "means", "squares",
        ]),
    ];

    public static IEnumerable<string> Names =>
        Kinds.SelectMany(kind => kind.Paths).SelectMany(path => path.Replace("[]", "").Split('.')).Distinct();

    /// <summary>Every stored record's JSON, by its kind.</summary>
    public static async Task<Dictionary<string, List<string>>> ReadRecords(Served served)
    {
        Dictionary<string, List<string>> records = [];
        foreach (var kind in Kinds)
        {
            records[kind.Name] = await served.Database.Read(session =>
                session.Query(kind.Query, row => CompressedText.Read(row[0])!));
        }

        return records;
    }

    /// <summary>Checks that the records have their kind's format, and between them all its keys. They may have more.</summary>
    public static void HasAll(string kindName, IEnumerable<string> records)
    {
        var kind = Kinds.Single(each => each.Name == kindName);
        var missing = kind.Paths.Except(PathsIn(kind, records)).Where(path => !IsRetired(path)).ToList();
        Assert.True(missing is [], $"The {kindName} records lack {string.Join(", ", missing)}.");
    }

    /// <summary>Checks that the list here is complete: the records have its keys and no other.</summary>
    public static void HasExactly(string kindName, IEnumerable<string> records)
    {
        var kind = Kinds.Single(each => each.Name == kindName);
        Assert.Equal(kind.Paths.Order(), PathsIn(kind, records).Order());
    }

    // Only the release's auto read each arm's latest decision.
    private static bool IsRetired(string path) => path.StartsWith("chosen.", StringComparison.Ordinal);

    private static HashSet<string> PathsIn(RecordKind kind, IEnumerable<string> records) =>
        [.. records.SelectMany(record => Paths(Unwrap(kind, JsonNode.Parse(record)!), ""))];

    private static JsonNode Unwrap(RecordKind kind, JsonNode record)
    {
        if (kind.Format is null)
            return record;
        Assert.Equal(["format", "value"], record.AsObject().Select(entry => entry.Key).Order());

        // What the release would misread must have a later format, and all else the release's.
        var isExtended = new[] { "hasArmStates", "isExtended" }.Any(key => (bool?)(record["value"] as JsonObject)?[key] == true);
        Assert.Equal((kind.Name, isExtended ? 2 : kind.Format), (kind.Name, (int?)record["format"]));
        return record["value"]!;
    }

    // A description's keys are those of the HTTP API, and the transcript has them.
    private static IEnumerable<string> Paths(JsonNode? node, string path) => node switch
    {
        JsonObject keys when !path.EndsWith(".description", StringComparison.Ordinal) =>
            keys.SelectMany(entry => Paths(entry.Value, $"{path}.{(char.IsDigit(entry.Key[0]) ? "*" : entry.Key)}")),
        JsonArray items => items.SelectMany(item => Paths(item, $"{path}[]")),
        _ => [path.TrimStart('.')],
    };

    /// <param name="Name">What the tests call it.</param>
    /// <param name="Query">Selects every record.</param>
    /// <param name="Format">The number in its envelope, or null if it has none.</param>
    /// <param name="Paths">The path to each value. <c>[]</c> is any item of a list, and <c>*</c> is any arm.</param>
    private sealed record RecordKind(string Name, string Query, int? Format, string[] Paths);
}
