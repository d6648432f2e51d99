using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>Scores each row of a log for every policy, from the policies' probabilities and the predicted rewards.</summary>
internal sealed class LogScorer
{
    private readonly LogRows _rows;
    private readonly double[] _predicted;

    // For each policy, its differences from the policies before it.
    private readonly (WeightedMean Scores, WeightedMean Disagreement)[][] _pairs;

    // The first has seen only the periods before this one.
    private Calibration _calibration;
    private Calibration _nextCalibration;
    private int _previousRow;

    public LogScorer(LogRows rows, int policies)
    {
        _rows = rows;
        _predicted = new double[policies];
        _pairs = [.. Enumerable.Range(0, policies).Select(earlier => new (WeightedMean, WeightedMean)[earlier])];
        Policies = [.. _pairs.Select(_ => new PolicyScores())];

        var logged = default(WeightedMean);
        foreach (var row in Enumerable.Range(0, rows.Log.Rows).Where(rows.IsScored))
            logged.Add(rows.Weight(row), rows.Count(row), rows.Reward(row), rows.Variance(row));
        Logged = logged;

        // With this start, adding a constant to all rewards adds just that to each estimate.
        _calibration = new Calibration(logged.Mean);
        _nextCalibration = _calibration;
    }

    public PolicyScores[] Policies { get; }

    public WeightedMean Logged { get; }

    /// <summary>The mean of one policy's doubly robust scores less another's.</summary>
    public Estimate Difference(int policy, int against)
    {
        if (policy == against)
            return default;
        var (mean, se) = Pair(policy, against).Scores.Estimate;
        return new Estimate(policy > against ? mean : 0 - mean, se);
    }

    /// <summary>The effective number of plays on which two policies differ.</summary>
    public double DisagreementSize(int policy, int against) => Pair(policy, against).Disagreement.EffectiveCount;

    /// <param name="block">Decisions, in order.</param>
    /// <param name="rewards">The reward model, which has just replayed them.</param>
    /// <param name="policies">The policies, which have too.</param>
    public void Add(List<LoggedDecision> block, RewardModelReplay rewards, PolicyReplay[] policies)
    {
        var start = 0;
        foreach (var decision in block)
        {
            var offered = _rows.Offered(decision.FirstRow);
            var predictions = CollectionsMarshal.AsSpan(rewards.Values).Slice(start, offered.Length);
            for (var policy = 0; policy < policies.Length; policy++)
                _predicted[policy] = Dense.Dot(predictions, CollectionsMarshal.AsSpan(policies[policy].Values)[start..]);

            for (var row = decision.FirstRow; row < decision.EndRow; row++)
            {
                if (!_rows.IsScored(row))
                    continue;
                var index = start + Array.BinarySearch(offered, _rows.Arm(row));
                AddRow(row, rewards.Values[index], policies, index);
            }

            start += offered.Length;
        }
    }

    private (WeightedMean Scores, WeightedMean Disagreement) Pair(int first, int second) =>
        _pairs[Math.Max(first, second)][Math.Min(first, second)];

    private void AddRow(int row, double prediction, PolicyReplay[] policies, int index)
    {
        for (; _previousRow < row; _previousRow++)
        {
            if (_rows.EndsPeriod(_previousRow))
                _calibration = _nextCalibration;
        }

        var scored = new ScoredRow(_rows.Weight(row), _rows.Count(row), _rows.Reward(row), _rows.Variance(row));
        var error = scored.Reward - _calibration.Correct(prediction);
        for (var policy = 0; policy < policies.Length; policy++)
        {
            var weight = policies[policy].Values[index] / _rows.Log.Probabilities.Span[row];
            Policies[policy].Add(scored, weight, _calibration.Correct(_predicted[policy]), error);
            for (var earlier = 0; earlier < policy; earlier++)
            {
                ref var pair = ref _pairs[policy][earlier];
                var gap = weight - Policies[earlier].Weight;
                var difference = Policies[policy].Score - Policies[earlier].Score;
                pair.Scores.Add(scored.Weight, scored.Count, difference, scored.VarianceTimes(gap));
                pair.Disagreement.Add(scored.Weight * Math.Abs(gap), scored.Count, mean: 0, variance: 0);
            }
        }

        _nextCalibration.Add(scored.Weight * scored.Count, prediction, scored.Reward);
    }
}
