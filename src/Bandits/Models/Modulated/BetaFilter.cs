namespace PsOrleans.Bandits;

/// <summary>A Beta prior that is never redrawn, whose posterior is Beta too.</summary>
internal sealed class BetaFilter(double priorAlpha, double priorBeta) : ArmFilter
{
    private double _sum;
    private double _count;

    public override int StateSize => 2;

    public override double Mean => (priorAlpha + _sum) / Total;

    public override double Variance => Mean * (1 - Mean) / (Total + 1);

    public override double DurableVariance => Variance;

    private double Total => priorAlpha + priorBeta + _count;

    public override double Draw(Rng rng) => rng.NextBeta(priorAlpha + _sum, priorBeta + (_count - _sum));

    public override double DrawDurable(Rng rng) => Draw(rng);

    public override void Reset() => Load([0, 0]);

    public override void Update(double reward)
    {
        _sum += reward;
        _count++;
    }

    public override void Update(in RewardStatistics rewards)
    {
        _sum += rewards.Count * rewards.Mean;
        _count += rewards.Count;
    }

    public override void Drift(double steps)
    {
    }

    public override void Save(Span<double> state)
    {
        state[0] = _sum;
        state[1] = _count;
    }

    public override void Load(ReadOnlySpan<double> state)
    {
        _sum = state[0];
        _count = state[1];
    }
}
