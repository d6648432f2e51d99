namespace PsOrleans.Bandits;

/// <summary>
/// An upper confidence bound for drifting arms: it plays the best m + c·√(w·ln L), where w is the durable variance and L the
/// steps for which the arm's information lasts, or those played so far if they are fewer. Plays whose rewards are still pending
/// reduce w as if those had arrived.
/// </summary>
[Kind("pucb")]
public sealed record PredictiveUcb : BayesianPolicy
{
    private const double MaxBonus = 1e6;

    /// <summary>c, which scales the bonus for exploring.</summary>
    public double Bonus { get; init; } = 0.4;

    internal override bool UsesForcedExploration => true;

    internal override bool IsDeterministic => true;

    internal override int RevisionWith(Model believed) => believed.DurableVarianceRevision;

    /// <summary>√ln L, from 0 for information that lasts one step.</summary>
    internal static double Width(double steps) => Math.Sqrt(Math.Log(steps));

    /// <inheritdoc/>
    protected internal override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        foreach (var arm in turn.Offered)
        {
            var bonus = turn.Goal.Sign() * Bonus * Math.Sqrt(turn.VarianceShareAfterPending(belief, arm));
            var sds = bonus * Width(Math.Min(belief.Lifetime(arm), turn.Step + 1));
            var sd = Math.Sqrt(belief.DurableVariance(arm));
            var biasVariance = belief.SelectionBiasVariance(arm);
            if (biasVariance > 0)
            {
                var biasBonus = bonus * Width(turn.Step + 1) * Math.Sqrt(biasVariance);
                scores[arm] = belief.Mean(arm) + Math.CopySign(double.Hypot(sds * sd, biasBonus), bonus);
            }
            else
            {
                scores[arm] = Math.FusedMultiplyAdd(sds, sd, belief.Mean(arm));
            }
        }
    }

    /// <inheritdoc/>
    protected internal override Policy Resolve(Setting setting, Field at)
    {
        at["bonus"].RequireBetween(Bonus, 0, MaxBonus);
        return base.Resolve(setting, at);
    }
}
