using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// How long one arm's rewards have taken to be reported, among its decisions that have a default reward. Delays and ages are
/// counted in bins, eight for each doubling of the milliseconds.
/// </summary>
internal sealed record RewardDelays
{
    /// <summary>Enough for the longest window.</summary>
    public const int Bins = 36 * BinsPerDoubling;

    private const int BinsPerDoubling = 8;

    [JsonPropertyName("decisions")]
    public long Decisions { get; set; }

    /// <summary>The count of rewards, by bin.</summary>
    [JsonPropertyName("reports")]
    public Dictionary<int, long> Reports { get; init; } = [];

    public static int BinOf(double milliseconds) =>
        (int)Math.Min(Bins - 1, BinsPerDoubling * Math.Log2(1 + Math.Max(0, milliseconds)));

    public void AddReport(long delay)
    {
        var bin = BinOf(delay);
        Reports[bin] = 1 + Reports.GetValueOrDefault(bin);
    }
}
