namespace PsOrleans.Bandits;

/// <summary>The running sums behind one policy's <see cref="Evaluation"/>.</summary>
internal sealed class PolicyScores
{
    /// <summary>Below this effective sample size, the normal approximation behind the intervals is poor.</summary>
    public const int MinEffectiveRows = 30;

    // The mean weight draws a warning if it is further from 1 than both of these.
    private const double MeanWeightTolerance = 0.1;
    private const double MeanWeightErrors = 3;

    // The effective sample size draws a warning if it is below both of these.
    private const double AmpleEffectiveRows = 200;
    private const double AmpleEffectiveShare = 0.25;

    private WeightedMean _weights;
    private WeightedMean _ips;
    private WeightedMean _snips;
    private WeightedMean _dr;
    private WeightedMean _overLogged;
    private bool _hasReward;

    /// <summary>The last row's importance weight: the policy's probability of its arm, over the logged one.</summary>
    public double Weight { get; private set; }

    /// <summary>The last row's doubly robust score.</summary>
    public double Score { get; private set; }

    /// <summary>Where the log covers a policy, and its probabilities are right, the weights average 1.</summary>
    public bool IsCovered => _snips.Count > 0
        && !(Math.Abs(_weights.Mean - 1) > Math.Max(MeanWeightTolerance, MeanWeightErrors * _weights.Estimate.Se));

    /// <param name="row">The logged row.</param>
    /// <param name="weight">Its importance weight.</param>
    /// <param name="predicted">The predicted reward of the policy's choice.</param>
    /// <param name="error">The row's reward, less that predicted for its arm.</param>
    public void Add(in ScoredRow row, double weight, double predicted, double error)
    {
        Weight = weight;
        Score = predicted + (weight * error);
        _weights.Add(row.Weight, row.Count, weight, variance: 0);
        _ips.Add(row.Weight, row.Count, weight * row.Reward, row.VarianceTimes(weight));
        _snips.Add(row.Weight * weight, row.Count, row.Reward, row.Variance);
        _dr.Add(row.Weight, row.Count, Score, row.VarianceTimes(weight));
        _overLogged.Add(row.Weight, row.Count, Score - row.Reward, row.VarianceTimes(weight - 1));
        _hasReward |= weight * row.Reward != 0;
    }

    public Evaluation Summarize(string policy, bool usesContext) => _snips.Count == 0
        ? new Evaluation(policy, null, null, 0, "No overlap: the log never played what this policy would.")
        {
            UsesContext = usesContext,
        }
        : new Evaluation(policy, _ips.Estimate, _snips.Asymptotic, _snips.EffectiveCount, Warning())
        {
            UsesContext = usesContext,
            Dr = _dr.Estimate,
            OverLogged = _overLogged.Estimate,
        };

    private string? Warning()
    {
        var size = _snips.EffectiveCount;
        if (!IsCovered)
        {
            return FormattableString.Invariant($"Poor overlap: the weights average {_weights.Mean:G2}, not 1. ")
                + "The log misses plays that this policy makes, or its probabilities are wrong.";
        }

        if (size < Math.Min(AmpleEffectiveRows, AmpleEffectiveShare * _weights.Count))
        {
            return FormattableString.Invariant($"Poor overlap: once weighted, the {_weights.Count:N0} rows count as {size:N0}, ")
                + "so the intervals may be too narrow.";
        }

        if (size < MinEffectiveRows)
            return "Too few rows to tell: the intervals may be far too narrow.";
        return _hasReward ? null : "Too few to tell: every row that counts for this policy has a reward of 0.";
    }
}

/// <summary>A row of a log, as the estimates take it.</summary>
/// <param name="Weight">How many plays each of its plays stands for.</param>
/// <param name="Count">Its plays.</param>
/// <param name="Reward">Their mean reward.</param>
/// <param name="Variance">Their variance about that, or NaN if it is not known.</param>
internal readonly record struct ScoredRow(double Weight, double Count, double Reward, double Variance)
{
    /// <summary>The variance of its rewards once each is multiplied by a factor.</summary>
    public double VarianceTimes(double factor) => factor == 0 ? 0 : factor * factor * Variance;
}
