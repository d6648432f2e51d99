using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Scores each arm on its own. The rule is a type argument so that it is compiled into the loop.</summary>
internal sealed unsafe class RulePlayer<T, TRule>(
    Ar1Parameters[] armParameters, bool countsPlays, LaneMemory memory, double bonus = 0)
    : LanePlayer<T>(armParameters, TRule.Draws ? armParameters.Length : 0, countsPlays, memory)
    where T : unmanaged, ILanes<T>
    where TRule : struct, ILaneRule
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    protected override bool Score(T* normals)
    {
        var ucb = typeof(TRule) == typeof(UcbRule) ? new UcbParameters(bonus, PredictiveUcb.Width(Step + 1)) : default;
        T* means = Means;
        T* variances = Variances;
        T* scores = Scores;
        ReadOnlySpan<Ar1Parameters> arms = ArmParameters;
        T tied = default;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            var best = T.Of(double.NegativeInfinity);
            var at = lanes;
            foreach (ref readonly var parameters in arms)
            {
                var score = TRule.Score(parameters, means[at], variances[at], normals[at], ucb);
                scores[at] = score;
                tied |= T.Equal(score, best);
                best = T.Max(best, score);
                at += Lanes<T>.Row;
            }

            Best[lanes] = best;
        }

        return T.Any(tied);
    }
}
