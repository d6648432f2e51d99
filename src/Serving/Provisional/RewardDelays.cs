using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// How long one arm's rewards have taken to be reported, among its decisions that have a default reward. Delays and ages are
/// counted in bins, four for each doubling of the milliseconds.
/// </summary>
internal sealed record RewardDelays
{
    /// <summary>Enough for the longest window, which is under 2³⁵ ms.</summary>
    public const int Bins = 36 * BinsPerDoubling;

    private const int BinsPerDoubling = 4;

    [JsonPropertyName("decisions")]
    public long Decisions { get; set; }

    /// <summary>The rewards in each bin that has any.</summary>
    [JsonPropertyName("reports")]
    public Dictionary<int, DelayBin> Reports { get; init; } = [];

    public static int BinOf(double milliseconds) => (int)Scale(milliseconds);

    /// <summary>The longest delay in a bin.</summary>
    public static double EndOf(int bin) => Math.Pow(2, (bin + 1.0) / BinsPerDoubling) - 1;

    public void AddReport(long delay)
    {
        var bin = BinOf(delay);
        var earlier = Reports.GetValueOrDefault(bin);
        Reports[bin] = new DelayBin(earlier.Count + 1, earlier.Offsets + Scale(delay) - bin);
    }

    private static double Scale(double milliseconds) =>
        Math.Min(Bins - 1, BinsPerDoubling * Math.Log2(1 + Math.Max(0, milliseconds)));
}

/// <param name="Count">How many rewards.</param>
/// <param name="Offsets">The sum of their places within the bin, each from 0 to 1.</param>
internal readonly record struct DelayBin(
    [property: JsonPropertyName("count")] long Count,
    [property: JsonPropertyName("offsets")] double Offsets);
