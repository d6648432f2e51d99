namespace PsOrleans.Bandits;

internal sealed class Ar1Environment(Ar1Parameters[] arms, (double Low, double High)? clip) : BanditEnvironment(arms.Length)
{
    // θ. With clipping it differs from the true mean, which is E[clip(θ + noise)].
    private readonly double[] _levels = new double[arms.Length];

    public override void Start(Rng rng)
    {
        for (var arm = 0; arm < arms.Length; arm++)
            Set(arm, Math.FusedMultiplyAdd(arms[arm].Sd, rng.NextNormal(), arms[arm].Mean));
    }

    public override void Advance(Rng rng)
    {
        for (var arm = 0; arm < arms.Length; arm++)
            Set(arm, Math.FusedMultiplyAdd(arms[arm].StepSd, rng.NextNormal(), arms[arm].Revert(_levels[arm])));
    }

    public override double Reward(int arm, Rng rng)
    {
        var reward = Math.FusedMultiplyAdd(arms[arm].Noise, rng.NextNormal(), _levels[arm]);
        return clip is var (low, high) ? Math.Clamp(reward, low, high) : reward;
    }

    private void Set(int arm, double level)
    {
        _levels[arm] = level;
        Means[arm] = clip is var (low, high) ? ClippedNormal.Mean(level, arms[arm].Noise, low, high) : level;
    }
}
