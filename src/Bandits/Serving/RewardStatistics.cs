namespace PsOrleans.Bandits;

/// <summary>Rewards of one arm in one context, which a posterior takes in as one update.</summary>
/// <param name="Count">How many.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Spread">The sum of their squared deviations from that mean.</param>
/// <param name="Span">The time over which they came.</param>
internal readonly record struct RewardStatistics(double Count, double Mean, double Spread = 0, double Span = 0)
{
    public bool IsSingle => Count == 1;

    public static RewardStatistics Of(double reward) => new(Count: 1, reward);
}
