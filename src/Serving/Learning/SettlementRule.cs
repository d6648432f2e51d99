namespace PsOrleans.Serving;

/// <summary>Turns what was reported for a decision into its outcome. A decision keeps the rule that it was made under.</summary>
/// <param name="Due">When its window closes, in Unix milliseconds.</param>
/// <param name="DefaultReward">Its outcome if nothing is reported by then.</param>
/// <param name="Combine">How several rewards make one outcome.</param>
internal readonly record struct SettlementRule(long Due, double? DefaultReward, Combine Combine)
{
    /// <summary>
    /// Whether even a rewarded decision stays open until its window closes. Further rewards may still come. And if
    /// reported rewards settled sooner than default ones, the settled outcomes would not be a fair sample.
    /// </summary>
    public bool WaitsForWindow => DefaultReward is not null || Combine != Combine.First;

    /// <summary>The rule of a decision that is made now.</summary>
    public static SettlementRule Of(AgentSettings settings, long now) =>
        new(now + (long)settings.RewardWindow.TotalMilliseconds, settings.DefaultReward, settings.Combine);

    public bool IsClosed(long now) => now >= Due;

    /// <summary>What a decision's rewards come to with one more.</summary>
    public double Combined(double? earlier, double reward) => (earlier, Combine) switch
    {
        ({ } sum, Combine.Sum) => sum + reward,
        ({ } largest, Combine.Max) => Math.Max(largest, reward),
        _ => earlier ?? reward,
    };

    /// <summary>The outcome of a settled decision, or null if there is nothing to learn from it.</summary>
    public double? Outcome(double? reward) => reward ?? DefaultReward;

    /// <summary>Where a decision stands for which nothing was reported.</summary>
    public DecisionStatus StatusWithoutReward(long now)
    {
        if (!IsClosed(now))
            return DecisionStatus.Open;
        return DefaultReward is null ? DecisionStatus.Expired : DecisionStatus.Defaulted;
    }
}
