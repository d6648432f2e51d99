using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>
/// What a ranking's second, third, fourth and later slots add to a score, against the top one. Servers store it.
/// </summary>
/// <remarks>
/// Good arms sit mostly on top, so independent weights would take the slots' effects for their own. This is therefore a two-stage
/// Kalman filter (Friedland, 1969). Each weight tracks how much of each slot's effect it has absorbed, and gives that back as the
/// effect becomes known. The effects are learned from the rest: from plays whose slots the weights could not have predicted.
/// </remarks>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct SlotEffects
{
    /// <summary>Later slots take a multiple of this one's effect, and differ from that by ordinary weights.</summary>
    public const int LastSlot = 1 + Count;

    private const int Count = 4;
    private const double PriorVariance = 1;

    // The share of the prior's variance that comes back with each play, since a page may be redesigned.
    private const double Forgetting = 1e-8;

    public Double4 Mean;

    /// <summary>How much of each effect the level has absorbed.</summary>
    public Double4 AbsorbedByLevel;

    private Matrix _covariance;

    public static SlotEffects Prior
    {
        get
        {
            var prior = default(SlotEffects);
            prior.AddVariance(PriorVariance);
            return prior;
        }
    }

    public readonly Vector128<float> SingleMean => ToSingle(Mean);

    public static Vector128<float> ToSingle(Double4 values) => Vector128.Narrow(values.GetLower(), values.GetUpper());

    /// <summary>What multiplies each effect in a context.</summary>
    public static Double4 InputsOf(ReadOnlySpan<FieldValue> context)
    {
        foreach (var value in context)
        {
            if (value.Field != FieldValue.SlotField || value.Value < 2)
                continue;
            if (value.Value <= LastSlot)
                return Double4.Zero.WithElement((int)value.Value - 2, 1);

            // Attention falls about as a power of the slot.
            var logarithms = VectorMath.Log(Vector256.Create(value.Value, LastSlot, 1, 1));
            return Double4.Zero.WithElement(Count - 1, logarithms[0] / logarithms[1]);
        }

        return Double4.Zero;
    }

    /// <summary>The variance that the effects add to a score with these inputs, less what its weights have absorbed.</summary>
    public readonly double VarianceOf(Double4 inputs) => Math.Max(0, (inputs * CovarianceWith(inputs)).Total());

    /// <summary>
    /// Conditions on a likelihood of such a score, with its weights marginalised out. Returns how far the effects move.
    /// </summary>
    public Double4 Learn(Double4 inputs, ScoreLikelihood likelihood)
    {
        var covariance = CovarianceWith(inputs);
        var (gradient, precision) = likelihood.Marginal(VarianceOf(inputs));
        for (var row = 0; row < Count; row++)
            _covariance[row] -= covariance * covariance[row] * precision;
        AddVariance(Forgetting * PriorVariance);
        Mean += covariance * gradient;
        return covariance * gradient;
    }

    private readonly Double4 CovarianceWith(Double4 inputs) =>
        (_covariance[0] * inputs[0]) + (_covariance[1] * inputs[1]) + (_covariance[2] * inputs[2]) + (_covariance[3] * inputs[3]);

    private void AddVariance(double variance)
    {
        for (var row = 0; row < Count; row++)
            _covariance[row] += Double4.Zero.WithElement(row, variance);
    }

    [InlineArray(Count)]
    private struct Matrix
    {
        private Double4 _row;
    }
}
