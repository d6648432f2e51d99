using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The exact posterior of one modulated arm. Its members mean what those of <see cref="Belief"/> do.</summary>
internal abstract class ArmFilter
{
    // No value is ever quite ruled out, so a belief that is wrong about the world can recover, and never underflows.
    protected const double Floor = 1e-200;

    public abstract double Mean { get; }

    public abstract double Variance { get; }

    public abstract double DurableVariance { get; }

    public abstract double Draw(Rng rng);

    public abstract double DrawDurable(Rng rng);

    public abstract void Reset();

    public abstract void Update(double reward);

    public abstract void Drift(double steps);

    /// <summary>θʳ(1 − θ)¹⁻ʳ, which also takes a reward between 0 and 1 as that share of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double Likelihood(double chance, double reward) => reward * (1 - reward) > 0
        ? Math.Pow(chance, reward) * Math.Pow(1 - chance, 1 - reward)
        : Math.Abs(1 - reward - chance);
}

internal sealed class ModulatedBelief(ModulatedLaw[] laws) : Belief(laws.Length)
{
    private readonly ArmFilter[] _arms = Array.ConvertAll(laws, law => law.CreateFilter());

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
