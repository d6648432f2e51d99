using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// Holds back the backlog's decisions that are too young for their rewards to have come. Learning a default reward at once, and
/// correcting it later, would make whichever arm is being played look worse, and a model with drift would take that for real.
/// </summary>
internal sealed record UsualDelay
{
    // A decision is learned once it is older than this share of the rewards' delays.
    private const double Quantile = 0.9;

    private const int RewardsPerEstimate = 64;

    [JsonPropertyName("rewards")]
    public long Rewards { get; set; }

    /// <summary>In milliseconds, or null before the first reward.</summary>
    [JsonPropertyName("delay")]
    public long? Delay { get; set; }

    /// <summary>The position from which decisions are held back, or null if none is.</summary>
    [JsonPropertyName("heldFrom")]
    public long? HeldFrom { get; set; }

    public bool IsHeld(Interaction decision) => decision.Time.Position >= HeldFrom;

    /// <summary>When a decision will be old enough.</summary>
    public long DueOf(Interaction decision) => (decision.MadeAt + Delay) ?? long.MaxValue;

    /// <summary>Counts a decision's first reward, once its delay is among these.</summary>
    public void CountReward(IEnumerable<RewardDelays> arms)
    {
        Rewards++;
        if (Rewards > RewardsPerEstimate && Rewards % RewardsPerEstimate != 0)
            return;

        var counts = new long[RewardDelays.Bins];
        foreach (var (bin, reports) in arms.SelectMany(arm => arm.Reports))
            counts[bin] += reports.Count;
        var left = Quantile * counts.Sum();
        var last = 0;
        for (; left > counts[last]; last++)
            left -= counts[last];
        Delay = (long)RewardDelays.EndOf(last);
    }
}
