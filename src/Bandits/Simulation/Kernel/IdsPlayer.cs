using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Plays <see cref="PredictiveIds"/>, which scores all the arms together.</summary>
internal sealed unsafe class IdsPlayer<T>(Ar1Parameters[] armParameters, bool countsPlays, LaneMemory memory)
    : LanePlayer<T>(armParameters, draws: 1, countsPlays, memory)
    where T : unmanaged, ILanes<T>
{
    private readonly IdsArm<T>[] _arms = new IdsArm<T>[armParameters.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Score(T* normals)
    {
        T tied = default;
        T one = T.Of(1.0);
        for (var lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            for (int arm = 0, at = lanes; arm < _arms.Length; arm++, at += Lanes<T>.Row)
            {
                var sd = ArmParameters[arm].DurableSd(Variances[at]);
                _arms[arm] = IdsRule.Arm(Means[at], sd * sd, Variances[at] + T.Of(ArmParameters[arm].NoiseVariance));
            }

            IdsRule.Score(_arms.AsSpan(), IdsRule.Excess<T>(_arms), normals[lanes]);
            T winners = default;
            for (int arm = 0, at = lanes; arm < _arms.Length; arm++, at += Lanes<T>.Row)
            {
                Scores[at] = _arms[arm].Score;
                winners += _arms[arm].Score;
            }
            Best[lanes] = one;
            tied |= T.Less(one, winners);
        }

        return T.Any(tied);
    }
}
