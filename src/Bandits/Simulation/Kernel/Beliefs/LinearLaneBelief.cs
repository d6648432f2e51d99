using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The Kalman filter of a <see cref="LinearModel"/>, for a block of trials.</summary>
internal sealed unsafe class LinearLaneBelief<T>(TrialBlock<T> block, Design design, double rewardNoise, int? lookahead)
    : FeatureLaneBelief<T>(block, design, rewardNoise, lookahead)
    where T : unmanaged, ILanes<T>
{
    private readonly double _rewardNoise = rewardNoise;
    private readonly T* _priorVariances = block.NewRow();

    [MethodImpl(Lanes.Loop)]
    protected override void ComputeGains(Rows<T> features, T* rewards)
    {
        Lanes<T>.Dot(features.Start, features.Start, Design.Size, _priorVariances);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var total = Variance[i] + T.Of(_rewardNoise);
            var learns = T.Less(T.Of(LinearBelief.NegligibleVariance) * _priorVariances[i], total);
            Step[i] = learns & ((rewards[i] - Predictor[i]) / total);
            Shrink[i] = learns & (T.Of(1.0) / total);
        }
    }
}
