namespace PsOrleans.Bandits;

internal sealed class ModulatedBelief(ModulatedParameters[] armParameters) : ServedBelief(armParameters.Length)
{
    private readonly ArmFilter[] _arms = Array.ConvertAll(armParameters, parameters => parameters.CreateFilter());
    private double[]? _copied;

    public override double Mean(int arm) => _arms[arm].Mean;

    public override double Variance(int arm) => _arms[arm].Variance;

    public override double DurableVariance(int arm) => _arms[arm].DurableVariance;

    // E θ(1 − θ).
    public override double NoiseVariance(int arm) => Math.Max(0, (Mean(arm) * (1 - Mean(arm))) - Variance(arm));

    public override double Lifetime(int arm) => 1 / armParameters[arm].Redraw;

    public override void Draw(Rng rng, Span<double> draws)
    {
        for (var arm = 0; arm < _arms.Length; arm++)
            draws[arm] = _arms[arm].Draw(rng);
    }

    public override void DrawDurable(Rng rng, Span<double> draws)
    {
        for (var arm = 0; arm < _arms.Length; arm++)
            draws[arm] = _arms[arm].DrawDurable(rng);
    }

    public override void Reset() => Array.ForEach(_arms, arm => arm.Reset());

    internal override bool TryCopy(Belief source)
    {
        _copied ??= new double[_arms.Max(arm => arm.StateSize)];
        for (var arm = 0; arm < _arms.Length; arm++)
        {
            var state = _copied.AsSpan(0, _arms[arm].StateSize);
            ((ModulatedBelief)source)._arms[arm].Save(state);
            _arms[arm].Load(state);
        }

        return true;
    }

    protected internal override void UpdateTotal(int arm, long count, double mean, double spread)
    {
        var total = new RewardStatistics(count, mean, spread);
        RewardChecks.CheckUnitTotal(total);
        _arms[arm].Update(total);
    }

    protected internal override void Update(int arm, double reward)
    {
        RewardChecks.CheckUnitReward(reward);
        _arms[arm].Update(reward);
    }

    protected internal override void Drift(double steps)
    {
        foreach (var arm in _arms)
            arm.Drift(steps);
    }

    public override void Load(int index, in PosteriorView posterior) => _arms[index].Load(posterior.State);
}
