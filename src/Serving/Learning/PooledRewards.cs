using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>One arm's rewards in a block of the backlog.</summary>
internal sealed record PooledRewards
{
    [JsonPropertyName("count")]
    public double Count { get; set; }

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

    [JsonPropertyName("mixedContexts"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasMixedContexts { get; set; }

    private RunningMoments Moments => new(Count, Mean, Spread);

    /// <summary>The outcome that an interaction has, or would have if its window closed now.</summary>
    public static PooledRewards Of(Interaction interaction)
    {
        var outcome = interaction.Rule.Outcome(interaction.Reward)!.Value;
        return new PooledRewards
        {
            Count = interaction.Total?.Count ?? 1,
            Mean = outcome,
            Spread = interaction.Total?.Spread ?? 0,
            Lowest = outcome,
            Highest = outcome,
            MeanAt = interaction.Time.At,
            LastStep = interaction.Time.Step,
            Context = interaction.Context,
        };
    }

    /// <summary>The rewards of both, either of which may be missing. Neither is changed.</summary>
    public static PooledRewards? Union(PooledRewards? first, PooledRewards? second)
    {
        if (first is null || second is null)
            return first ?? second;

        var union = first with { };
        union.Merge(second);
        return union;
    }

    public bool HasContext(double[]? context) => !HasMixedContexts && context.AsSpan().SequenceEqual(Context);

    /// <summary>The same rewards, each of which counts as part of one, or null if they count for nothing.</summary>
    public PooledRewards? Weighted(double weight) =>
        weight > 0 ? this with { Count = weight * Count, Spread = weight * Spread } : null;

    public void Merge(PooledRewards other)
    {
        SetMoments(Moments.Merge(other.Moments));
        MeanAt += other.Count / Count * (other.MeanAt - MeanAt);
        Lowest = Math.Min(Lowest, other.Lowest);
        Highest = Math.Max(Highest, other.Highest);
        LastStep = Math.Max(LastStep, other.LastStep);
        HasMixedContexts |= !other.HasContext(Context);
    }

    /// <summary>Takes out some of its rewards, but not all.</summary>
    public void Subtract(PooledRewards other)
    {
        SetMoments(Moments.Subtract(other.Moments));
        MeanAt -= other.Count / Count * (other.MeanAt - MeanAt);
    }

    // Rounding can take the mean just out of the rewards' range, which a model of rewards from 0 to 1 cannot take.
    public RewardStatistics ToStatistics(double span) => new(Count, Math.Clamp(Mean, Lowest, Highest), Spread, span);

    private void SetMoments(RunningMoments moments)
    {
        Count = moments.Count;
        Mean = moments.Mean;
        Spread = moments.Spread;
    }
}
