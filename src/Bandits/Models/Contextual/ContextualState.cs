using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>The small part of a <c>contextual</c> posterior, which every play changes. Servers store it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct ContextualState
{
    /// <summary>The latest time that it has learned from.</summary>
    public double Time;

    /// <summary>The part of the score that all arms share in all contexts.</summary>
    public double Level;

    public double LevelVariance;

    public RewardLikelihood Rewards;

    public SlotEffects Slots;

    public static int Size => Unsafe.SizeOf<ContextualState>() / sizeof(double);

    public static ContextualState Prior(ContextualConstants constants) =>
        new() { LevelVariance = constants.LevelVariance, Rewards = RewardLikelihood.Prior, Slots = SlotEffects.Prior };

    public static ref ContextualState Over(Span<double> state) => ref MemoryMarshal.Cast<double, ContextualState>(state)[0];

    /// <summary>The level, with the effect of the context's slot.</summary>
    public readonly double LevelIn(ReadOnlySpan<FieldValue> context) =>
        Level + (Rewards.Range.WeightScale * (SlotEffects.InputsOf(context) * Slots.Mean).Total());

    /// <summary>
    /// Widens the range to include some rewards, and shifts the level so that the expected reward stays the same.
    /// </summary>
    public void Include(in RewardStatistics rewards)
    {
        var learnedShare = Rewards.Range.LearnedShare;
        var shift = Rewards.Include(rewards);
        Level += shift;
        LevelVariance += (1 - learnedShare) * shift * shift;
    }
}
