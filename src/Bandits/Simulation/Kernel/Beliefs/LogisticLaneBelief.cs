using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="LogisticBelief"/> for a block of trials.</summary>
internal sealed unsafe class LogisticLaneBelief<T>(TrialBlock<T> block, Design design, Future future)
    : FeatureLaneBelief<T>(block, design, LogisticBelief.FutureNoise(future), future.Lookahead)
    where T : unmanaged, ILanes<T>
{
    private readonly T* _probabilities = block.NewRow();

    [MethodImpl(Lanes.Loop)]
    public override Rows<T> Means()
    {
        var logits = base.Means();
        var one = T.Of(1.0);
        for (var arm = 0; arm < Design.Arms; arm++)
        {
            Project(arm);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                logits[arm][i] *= one / T.Sqrt<double>(one + (T.Of(Sigmoid.ProbitScale) * Variance[i]));
        }

        Sigmoid.Apply(logits.Start, Design.Arms);
        return logits;
    }

    // The search for the mode uses a register of its own for each trial.
    [MethodImpl(Lanes.Loop)]
    protected override void ComputeGains(Rows<T> features, T* rewards)
    {
        for (var lane = 0; lane < T.Block; lane++)
        {
            ((double*)_probabilities)[lane] =
                LogisticBelief.ProbabilityAtMode(((double*)Predictor)[lane], ((double*)Variance)[lane], ((double*)rewards)[lane]);
        }

        var one = T.Of(1.0);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var probability = _probabilities[i];
            var curvature = Lanes.Abs(probability * (one - probability));
            Step[i] = rewards[i] - probability;
            Shrink[i] = curvature / (one + (curvature * Variance[i]));
        }
    }
}
