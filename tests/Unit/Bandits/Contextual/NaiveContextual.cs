namespace PsOrleans.Tests;

/// <summary>
/// The <c>contextual</c> filter for clicks and categories, written the long way: in doubles, one hypothesis at a time, with
/// textbook Kalman updates on a made-up normal observation. It takes only its priors from the product.
/// </summary>
internal sealed class NaiveContextual
{
    private static readonly ContextualConstants Constants = ContextualConstants.Default;
    private static readonly WeightGrid Grid = new(Constants, isWallClock: false);
    private static readonly int[] Lanes = [.. Enumerable.Range(0, Single16.Count)];

    private readonly Dictionary<string, Filter[]> _weights = [];
    private readonly Dictionary<string, Group> _groups = [];
    private double _level;
    private double _levelVariance = Constants.LevelVariance;

    /// <summary>The probability of a click.</summary>
    public double Mean(Dictionary<string, int> context, int arm, double at)
    {
        var (mean, variance) = Score(Pairs(context, arm), at);
        return Sigmoid(mean / Math.Sqrt(1 + (Math.PI * variance / 8)));
    }

    public void Learn(Dictionary<string, int> context, int arm, double at, double click, double count)
    {
        var pairs = Pairs(context, arm);
        var (mean, variance) = Score(pairs, at);
        var expected = Mean(context, arm, at);
        var damping = 1 / Math.Sqrt(1 + (Math.PI / 8 / ((1 / variance) + (count * expected * (1 - expected)))));
        var mode = MathNet.Numerics.RootFinding.Bisection.FindRoot(
            score => ((score - mean) / variance) - (count * (click - Sigmoid(damping * score))), -50, 50, 1e-10);
        var chance = Sigmoid(damping * mode);
        var noise = 1 / (count * damping * chance * (1 - chance));
        var error = (mode - mean) * (variance + noise) / variance;

        foreach (var (filters, group) in pairs)
        {
            var (ownMean, ownVariance) = Mixture(filters, group, at);
            foreach (var lane in Lanes)
            {
                var (laneMean, laneVariance) = filters[lane].At(at);
                var laneError = error + ownMean - laneMean;
                var spread = noise + variance - ownVariance + laneVariance;
                var exponent = ((error * error / (noise + variance)) - (laneError * laneError / spread)) / 2;
                var bounded = Math.Clamp(exponent, -Constants.MaxLogLikelihoodRatio, Constants.MaxLogLikelihoodRatio);
                group.Posterior[lane] *= filters[lane].IsNew ? 1 : Math.Exp(bounded) / Math.Sqrt(spread);
                filters[lane].Condition(at, laneError, spread);
            }

            group.Normalise(count);
        }

        var gain = _levelVariance / (noise + variance);
        _level += gain * error;
        _levelVariance *= 1 - gain;
    }

    private static double Sigmoid(double score) => 1 / (1 + Math.Exp(-score));

    private static (double Mean, double Variance) Mixture(Filter[] filters, Group group, double at) => (
        Lanes.Sum(lane => group.Posterior[lane] * filters[lane].At(at).Mean),
        Lanes.Sum(lane => group.Posterior[lane] * filters[lane].At(at).Variance));

    private (double Mean, double Variance) Score(List<(Filter[] Filters, Group Group)> pairs, double at) => (
        _level + pairs.Sum(pair => Mixture(pair.Filters, pair.Group, at).Mean),
        _levelVariance + pairs.Sum(pair => Mixture(pair.Filters, pair.Group, at).Variance));

    private List<(Filter[] Filters, Group Group)> Pairs(Dictionary<string, int> context, int arm)
    {
        var variances = Grid.PriorWeight(0).Variance;
        List<(Filter[], Group)> pairs = [];
        foreach (var (field, value) in context.Prepend(new("", 0)))
        {
            foreach (var isShared in new[] { true, false })
            {
                var key = $"{field} {value} {(isShared ? -1 : arm)}";
                _weights.TryAdd(key, [.. Lanes.Select(lane => new Filter(variances[lane], Grid.HalfLife(lane)))]);
                _groups.TryAdd($"{field} {isShared}", new Group(Grid.Prior(isOfArmAlone: field == "" && !isShared)));
                pairs.Add((_weights[key], _groups[$"{field} {isShared}"]));
            }
        }

        return pairs;
    }

    private sealed class Group(Single16 prior)
    {
        private double _uses;

        public double[] Posterior { get; } = [.. Lanes.Select(lane => (double)prior[lane])];

        public void Normalise(double count)
        {
            _uses += count;
            var total = Posterior.Sum();
            var forgotten = Constants.Forgetting * count / (_uses + 10);
            foreach (var lane in Lanes)
                Posterior[lane] = ((1 - forgotten) * Posterior[lane] / total) + (forgotten * prior[lane]);
        }
    }

    private sealed class Filter(double stationary, double halfLife)
    {
        private readonly double _stationary = stationary;
        private double _mean;
        private double _variance = stationary;
        private double _time;

        public bool IsNew { get; private set; } = true;

        public (double Mean, double Variance) At(double time) =>
            (Kept(time) * _mean, _stationary + (Kept(time) * Kept(time) * (_variance - _stationary)));

        public void Condition(double time, double error, double spread)
        {
            if (time > _time)
            {
                (_mean, _variance) = At(time);
                _time = time;
            }

            IsNew = false;
            var covariance = Kept(time) * _variance;
            _mean += covariance * error / spread;
            _variance -= covariance * covariance / spread;
        }

        private double Kept(double time) => Math.Pow(0.5, Math.Abs(time - _time) / halfLife);
    }
}
