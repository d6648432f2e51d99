namespace PsOrleans.Bandits;

internal sealed class ModulatedBelief(ModulatedLaw[] laws) : ServedBelief(laws.Length)
{
    private readonly ArmFilter[] _arms = Array.ConvertAll(laws, law => law.CreateFilter());

    public override int StateSize => _arms[0].StateSize;

    private ModulatedLaw FirstLaw => laws[0];

    public override double Mean(int arm) => _arms[arm].Mean;

    public override double Variance(int arm) => _arms[arm].Variance;

    public override double DurableVariance(int arm) => _arms[arm].DurableVariance;

    // E θ(1 − θ).
    public override double NoiseVariance(int arm) => Math.Max(0, (Mean(arm) * (1 - Mean(arm))) - Variance(arm));

    public override double Lifetime(int arm) => 1 / laws[arm].Redraw;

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

    public override void Save(Span<double> state) => _arms[0].Save(state);

    public override void Load(int arm, ReadOnlySpan<double> state) => _arms[arm].Load(state);

    public override void Update(in PooledRewards rewards) => _arms[0].Update(rewards);

    // On another support, the evidence is what would turn a Beta law with the prior's moments into one with the posterior's.
    public override void Inherit(ServedBelief earlier)
    {
        var law = ((ModulatedBelief)earlier).FirstLaw;
        if (earlier.StateSize == StateSize && law.Support.Atoms.SequenceEqual(FirstLaw.Support.Atoms))
        {
            base.Inherit(earlier);
            return;
        }

        static double Worth(double mean, double variance) => Math.Min(1e9, mean * (1 - mean) / (variance + double.Epsilon)) - 1;
        var prior = law.CreateFilter();
        var (before, after) = (Worth(prior.Mean, prior.Variance), Worth(earlier.Mean(0), earlier.Variance(0)));
        if (after - before is > 1e-6 and var count)
            Update(new PooledRewards(count, Math.Clamp(((after * earlier.Mean(0)) - (before * prior.Mean)) / count, 0, 1), 0, 0));
    }

    protected internal override void Update(int arm, double reward)
    {
        Limits.CheckUnitReward(reward);
        _arms[arm].Update(reward);
    }

    protected internal override void Drift(double steps)
    {
        foreach (var arm in _arms)
            arm.Drift(steps);
    }
}
