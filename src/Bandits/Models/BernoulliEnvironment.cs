namespace PsOrleans.Bandits;

/// <summary>An environment whose rewards are 0 or 1.</summary>
internal abstract class BernoulliEnvironment(int arms) : BanditEnvironment(arms)
{
    public sealed override double Reward(int arm, Rng rng) => rng.NextBernoulli(Means[arm]);
}
