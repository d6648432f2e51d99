using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>The small part of a <c>contextual</c> posterior, which every play has a share in. Servers store it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct ContextualState
{
    /// <summary>The latest time that it has learnt from.</summary>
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
        Level + (Rewards.Range.Stretch * (SlotEffects.InputsOf(context) * Slots.Mean).Total());

    /// <summary>Makes room in the range for some rewards, and keeps the mean reward that was expected.</summary>
    public void Cover(in RewardStatistics rewards)
    {
        var maturity = Rewards.Range.Maturity;
        var shift = Rewards.Cover(rewards);
        Level += shift;
        LevelVariance += (1 - maturity) * shift * shift;
    }
}
