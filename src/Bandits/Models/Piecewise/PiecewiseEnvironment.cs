namespace PsOrleans.Bandits;

internal sealed class PiecewiseEnvironment(IReadOnlyList<Segment> segments, double spread)
    : BanditEnvironment(segments[0].Means.Count)
{
    private readonly double[] _probabilities = new double[segments[0].Means.Count];
    private readonly double[] _amounts = new double[segments[0].Means.Count];
    private int _nextSegment;
    private long _stepsLeft;

    public override void Start(Rng rng)
    {
        _nextSegment = 0;
        StartSegment();
    }

    public override void Advance(Rng rng)
    {
        _stepsLeft--;
        if (_stepsLeft == 0)
            StartSegment();
    }

    // The factor exp(σz − σ²/2) has a mean of 1.
    public override double Reward(int arm, Rng rng)
    {
        var reward = rng.NextBernoulli(_probabilities[arm]) * _amounts[arm];
        return spread > 0 ? reward * VectorMath.Exp(spread * (rng.NextNormal() - (spread / 2))) : reward;
    }

    private void StartSegment()
    {
        var segment = segments[_nextSegment];
        _nextSegment++;
        _stepsLeft = segment.Steps;
        for (var arm = 0; arm < _amounts.Length; arm++)
        {
            _probabilities[arm] = segment.Means[arm];
            _amounts[arm] = segment.Amounts?[arm] ?? 1;
            Means[arm] = _probabilities[arm] * _amounts[arm];
        }
    }
}
