namespace PsOrleans.Bandits;

internal sealed class Ar1Environment(Ar1Parameters[] laws, (double Low, double High)? clip) : BanditEnvironment(laws.Length)
{
    // θ. With clipping it differs from the true mean, which is E[clip(θ + noise)].
    private readonly double[] _levels = new double[laws.Length];

    public override void Start(Rng rng)
    {
        for (var arm = 0; arm < laws.Length; arm++)
            Set(arm, Math.FusedMultiplyAdd(laws[arm].Sd, rng.NextNormal(), laws[arm].Mean));
    }

    public override void Advance(Rng rng)
    {
        for (var arm = 0; arm < laws.Length; arm++)
            Set(arm, Math.FusedMultiplyAdd(laws[arm].StepSd, rng.NextNormal(), laws[arm].Revert(_levels[arm])));
    }

    public override double Reward(int arm, Rng rng)
    {
        var reward = Math.FusedMultiplyAdd(laws[arm].Noise, rng.NextNormal(), _levels[arm]);
        return clip is var (low, high) ? Math.Clamp(reward, low, high) : reward;
    }

    private void Set(int arm, double level)
    {
        _levels[arm] = level;
        Means[arm] = clip is var (low, high) ? Gaussian.ClippedMean(level, laws[arm].Noise, low, high) : level;
    }
}
