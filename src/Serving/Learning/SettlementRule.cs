namespace PsOrleans.Serving;

/// <summary>Turns what was reported for a decision into its outcome. A decision keeps the rule that it was made under.</summary>
/// <param name="Due">When its window closes, in Unix milliseconds.</param>
/// <param name="DefaultReward">Its outcome if nothing is reported by then.</param>
internal readonly record struct SettlementRule(long Due, double? DefaultReward)
{
    /// <summary>
    /// Whether even a rewarded decision stays open until its window closes. If reported rewards settled sooner than default
    /// ones, the settled outcomes would not be a fair sample.
    /// </summary>
    public bool WaitsForWindow => DefaultReward is not null;

    /// <summary>The rule of a decision that is made now.</summary>
    public static SettlementRule Of(AgentSettings settings, long now) =>
        new(now + (long)settings.RewardWindow.TotalMilliseconds, settings.DefaultReward);

    public bool IsClosed(long now) => now >= Due;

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
