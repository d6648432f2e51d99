using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>One arm's rewards in a block of the backlog.</summary>
internal sealed record PooledRewards
{
    [JsonPropertyName("count")]
    public long Count { get; set; }

    [JsonPropertyName("mean")]
    public double Mean { get; set; }

    /// <summary>The sum of their squared deviations from the mean.</summary>
    [JsonPropertyName("spread")]
    public double Spread { get; set; }

    [JsonPropertyName("lowest")]
    public double Lowest { get; set; }

    [JsonPropertyName("highest")]
    public double Highest { get; set; }

    /// <summary>The mean of their decisions' times, on the agent's clock.</summary>
    [JsonPropertyName("at")]
    public double MeanAt { get; set; }

    [JsonPropertyName("lastStep")]
    public long LastStep { get; set; }

    /// <summary>The context that they share. Where they share none, <see cref="ArrivalOrderPosteriors"/> learns them.</summary>
    [JsonPropertyName("features")]
    public double[]? Context { get; init; }

    private RunningMoments Moments => new(Count, Mean, Spread);

    public static PooledRewards Of(Interaction rewarded) => new()
    {
        Count = 1,
        Mean = rewarded.Reward!.Value,
        Lowest = rewarded.Reward.Value,
        Highest = rewarded.Reward.Value,
        MeanAt = rewarded.Time.At,
        LastStep = rewarded.Time.Step,
        Context = rewarded.Context,
    };

    public void Merge(PooledRewards other)
    {
        SetMoments(Moments.Merge(other.Moments));
        MeanAt += (double)other.Count / Count * (other.MeanAt - MeanAt);
        Lowest = Math.Min(Lowest, other.Lowest);
        Highest = Math.Max(Highest, other.Highest);
        LastStep = Math.Max(LastStep, other.LastStep);
    }

    /// <summary>Takes out one of its rewards, which must not be the last.</summary>
    public void Remove(Interaction rewarded)
    {
        SetMoments(Moments.Remove(rewarded.Reward!.Value));
        MeanAt -= (rewarded.Time.At - MeanAt) / Count;
    }

    // Rounding can take the mean just out of the rewards' range, which a model of rewards from 0 to 1 cannot take.
    public RewardStatistics ToStatistics(double span) => new(Count, Math.Clamp(Mean, Lowest, Highest), Spread, span);

    private void SetMoments(RunningMoments moments)
    {
        Count = (long)moments.Count;
        Mean = moments.Mean;
        Spread = moments.Spread;
    }
}
