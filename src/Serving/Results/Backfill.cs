using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// Counts the entries that an agent had before it kept results, a page at a time. Decisions that retention has pruned are left
/// out, along with their rewards.
/// </summary>
internal sealed record Backfill
{
    [JsonPropertyName("after")]
    public long After { get; set; }

    [JsonPropertyName("through")]
    public required long Through { get; init; }

    /// <summary>The position through which all had settled by then. Later decisions are counted as they settle.</summary>
    [JsonPropertyName("settledThrough")]
    public required long SettledThrough { get; init; }

    [JsonPropertyName("firstDecision")]
    public long? FirstDecision { get; set; }

    public void Count(Entry entry, ResultsState results)
    {
        After = entry.Position;
        if (entry.Kind == EntryKind.Decision)
            FirstDecision ??= entry.Position;
        if (entry.Interaction is not { } decision || !(decision.Time.Position >= FirstDecision))
            return;
        if (!results.Arms.TryGetValue(decision.ArmId, out var totals))
            return;

        // A decision that had settled counts as one with no reward, until the entry of its reward is reached.
        var hadSettled = decision.Time.Position <= SettledThrough;
        if (entry.Kind == EntryKind.Decision)
        {
            totals.Decisions++;
            if (hadSettled)
                CountUnrewarded(totals, decision);
        }
        else if (entry.Kind == EntryKind.Reward)
        {
            results.AddReward(decision, earlier: null);
            if (hadSettled && decision.IsSettledByReward)
                totals.Settled--;
            if (hadSettled && decision.DefaultReward is { } replaced)
                totals.AddDefault(replaced, count: -1);
        }
    }

    private static void CountUnrewarded(ArmTotals totals, Interaction decision)
    {
        totals.Settled++;
        if (decision.DefaultReward is { } defaultReward)
            totals.AddDefault(defaultReward, count: 1);
    }
}
