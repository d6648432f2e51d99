namespace PsOrleans.Bandits;

/// <summary>Thompson sampling that assumes that each arm's mean is now and then redrawn from the uniform distribution.</summary>
[Kind("reset-ts")]
public sealed record ResetThompson : Baseline
{
    /// <summary>The probability that a step redraws an arm's mean.</summary>
    public required double Redraw { get; init; }

    internal ModulatedModel BelievedModel(int arms) =>
        new() { Arms = [new ModulatedArm { Prior = new Prior { Beta = [1, 1] }, Redraw = Redraw, Count = arms }] };

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting) =>
        new ResetAgent(BelievedModel(setting.Model.ArmCount).CreateBelief(), ScaleFor(setting));

    private protected override Policy Tune(Tuning tuning, Field at)
    {
        at["redraw"].RequireBetween(Redraw, 0, 1);
        return this;
    }

    private sealed class ResetAgent(Belief belief, RewardScale scale) : Agent(belief.ArmCount)
    {
        private readonly double[] _draws = new double[belief.ArmCount];

        protected override void Reset() => belief.Reset();

        protected internal override int Choose(ReadOnlySpan<int> offered)
        {
            belief.Draw(Rng, _draws);
            return Largest(_draws, offered);
        }

        protected internal override void Learn(int arm, double reward)
        {
            belief.Update(arm, scale.Of(reward));
            belief.Drift(1);
        }
    }
}
