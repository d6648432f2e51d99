using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>How a decision of an agent with a control was drawn, as far as the lifts need it.</summary>
/// <param name="Probability">The chosen arm's probability.</param>
/// <param name="Holdout">The share of such decisions that were held out.</param>
/// <param name="IsHoldout">Whether this one was.</param>
/// <param name="Absent">The arms that were not on offer, as the first and last ids of ranges. Null for none.</param>
/// <param name="Unlikely">The same for the arms whose probability was too small for the decision to say anything of them.</param>
internal sealed record Assignment(
    [property: JsonPropertyName("probability")] double Probability,
    [property: JsonPropertyName("holdout")] double Holdout,
    [property: JsonPropertyName("isHoldout")] bool IsHoldout,
    [property: JsonPropertyName("absent")] int[]? Absent,
    [property: JsonPropertyName("unlikely")] int[]? Unlikely)
{
    // An arm is unlikely under both this probability and this share of an even split.
    private const double MinProbability = 0.004;
    private const double MinShareOfEvenSplit = 0.04;

    public static Assignment Of(
        int[] armIds, int[] offered, ReadOnlySpan<double> probabilities, int chosen, double holdout, bool isHoldout)
    {
        var least = Math.Min(MinProbability, MinShareOfEvenSplit / offered.Length);
        var offersAll = offered.Length >= armIds.Length && offered[armIds.Length - 1] == armIds.Length - 1;
        List<int>? absent = null;
        List<int>? unlikely = null;
        for (var index = 0; index < armIds.Length; index++)
        {
            if (!offersAll && Array.BinarySearch(offered, index) < 0)
                AddToRanges(ref absent, armIds, index);
            else if (probabilities[index] < least)
                AddToRanges(ref unlikely, armIds, index);
        }

        return new Assignment(probabilities[chosen], holdout, isHoldout, absent?.ToArray(), unlikely?.ToArray());
    }

    public bool IsAbsent(int armId) => RangesContain(Absent, armId);

    public bool IsUnlikely(int armId) => RangesContain(Unlikely, armId);

    // Ids rise with the index.
    private static void AddToRanges(ref List<int>? ranges, int[] armIds, int index)
    {
        ranges ??= [];
        if (ranges.Count > 0 && ranges[^1] == armIds[index - 1])
            ranges[^1] = armIds[index];
        else
            ranges.AddRange(armIds[index], armIds[index]);
    }

    // An id that is no end of a range lies inside one if an odd number of ends come before it.
    private static bool RangesContain(int[]? ranges, int armId)
    {
        if (ranges is null)
            return false;
        var found = Array.BinarySearch(ranges, armId);
        return found >= 0 || int.IsOddInteger(~found);
    }
}
