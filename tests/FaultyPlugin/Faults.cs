using PsOrleans.Bandits;

namespace PsOrleans.FaultyPlugin;

// A timeout is what a silo would otherwise take for a passing failure of the cluster, and try again for ever.
[Kind("throws")]
internal sealed record Throws : BayesianPolicy
{
    public long AtStep { get; init; } = 3;

    protected override void Score(Belief belief, in Turn turn, Span<double> scores)
    {
        if (turn.Step >= AtStep)
            throw new TimeoutException("the oracle is out");
    }
}

[Kind("strays")]
internal sealed record Strays : Policy
{
    protected override Agent Create(Setting setting) => new StrayAgent(setting.Model.ArmCount);

    private sealed class StrayAgent(int arms) : Agent(arms)
    {
        protected override void Reset()
        {
        }

        protected override int Choose(ReadOnlySpan<int> offered) => offered[^1] + 1;

        protected override void Learn(int arm, double reward)
        {
        }
    }
}
