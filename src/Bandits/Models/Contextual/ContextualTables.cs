using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>The weight of one pair of terms, under each hypothesis of the <see cref="WeightGrid"/>. Servers store it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct PairWeight : IBucketEntry
{
    /// <summary>As it is stored, it includes what the weight has absorbed of the slots' effects.</summary>
    public Single16 Mean;

    public Single16 Variance;

    /// <summary>How much of each of the <see cref="SlotEffects"/> it has absorbed.</summary>
    public Vector128<float> Absorbed;

    /// <summary>When it had this mean and variance.</summary>
    public double Time { get; set; }

    public double Uses { get; set; }

    /// <summary>An assignment, which for a struct of this size would call a slower routine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyFrom(in PairWeight other)
    {
        Mean = other.Mean;
        Variance = other.Variance;
        Absorbed = other.Absorbed;
        Time = other.Time;
        Uses = other.Uses;
    }

    /// <summary>Adds what it has absorbed of such slots' effects to its mean, under the hypotheses that it is not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAbsorbed(Vector128<float> effects) =>
        Mean = Single16.Fma(WeightGrid.IsNotZero, Single16.Sum(Absorbed * effects), Mean);
}

/// <summary>What the weights of one pair of fields share. Servers store it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(double))]
internal struct WeightGroup : IBucketEntry
{
    /// <summary>The probability of each hypothesis.</summary>
    public Single16 Posterior;

    /// <summary>How many weights it has put in the main table.</summary>
    public int Weights;

    /// <summary>The recent mean square of what its weights added to the played arm's score.</summary>
    public float MeanSquare;

    public double Time { get; set; }

    public double Uses { get; set; }
}

/// <summary>
/// Where <c>contextual</c> keeps its bulk: 3,712 parts, of under 12 MB when all are full. A group with very many weights, as a
/// user's id makes, keeps most of them in an overflow table. There they cannot push out those of other groups.
/// </summary>
internal static class ContextualTables
{
    public static readonly BucketTable<NumberScale> Numbers = new(firstPart: 1, buckets: 128, capacity: 32);
    public static readonly BucketTable<WeightGroup> Groups = new(Numbers.EndPart, buckets: 384, capacity: 32);

    private const int MaxMainWeights = 1_024;

    private static readonly BucketTable<PairWeight> Main = new(Groups.EndPart, buckets: 2_048, capacity: 20);
    private static readonly BucketTable<PairWeight> Overflow = new(Main.EndPart, buckets: 1_152, capacity: 20);

    public static int Parts => Overflow.EndPart - 1;

    /// <summary>A weight, or a null reference.</summary>
    /// <param name="parts">The posterior.</param>
    /// <param name="key">The key of its terms.</param>
    /// <param name="groupWeights">Its group's <see cref="WeightGroup.Weights"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref readonly PairWeight FindWeight(IPosteriorParts parts, ulong key, int groupWeights)
    {
        ref readonly var weight = ref Main.Find(parts, key);
        if (Unsafe.IsNullRef(in weight) && groupWeights >= MaxMainWeights)
            return ref Overflow.Find(parts, key);
        return ref weight;
    }

    /// <summary>Like <see cref="FindWeight"/>, but it sets a location, and returns whether there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryLocateWeight(
        IPosteriorParts parts, ulong key, int groupWeights, ref EntryLocation<PairWeight> location) =>
        Main.TryLocate(parts, key, ref location)
        || (groupWeights >= MaxMainWeights && Overflow.TryLocate(parts, key, ref location));

    /// <summary>A weight to change. A new one is all zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref PairWeight FindOrAddWeight(IPosteriorParts parts, ulong key, ref WeightGroup group, double now)
    {
        if (group.Weights >= MaxMainWeights && Unsafe.IsNullRef(in Main.Find(parts, key)))
            return ref Overflow.FindOrAdd(parts, key, now);

        ref var weight = ref Main.FindOrAdd(parts, key, now);
        if (weight.Uses == 0)
            group.Weights++;
        return ref weight;
    }
}
