using PsOrleans.Bandits;

namespace MyPolicies;

[Kind("epsilon-greedy")]
internal sealed record EpsilonGreedy : BayesianPolicy
{
    public double Epsilon { get; init; } = 0.1;

    protected override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        var explores = turn.Rng.NextDouble() < Epsilon;
        foreach (var arm in turn.Offered)
            scores[arm] = explores ? turn.Rng.NextDouble() : belief.Mean(arm);
    }

    protected override Policy Resolve(Setting setting, Field at)
    {
        at["epsilon"].RequireBetween(Epsilon, 0, 1);
        return base.Resolve(setting, at);
    }
}
