using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>How an agent's rewards have been arriving, from which its warnings follow.</summary>
internal sealed record RewardFeed
{
    // The longest silence is forgotten over this many times its length.
    private const double SilenceMemory = 10;

    /// <summary>The lowest and highest values of the rewards that came in time.</summary>
    [JsonPropertyName("lowest")]
    public double? Lowest { get; set; }

    [JsonPropertyName("highest")]
    public double? Highest { get; set; }

    /// <summary>Whether any reward was neither 0 nor 1.</summary>
    [JsonPropertyName("hasAmounts")]
    public bool HasAmounts { get; set; }

    /// <summary>The share of recent rewards that were late.</summary>
    [JsonPropertyName("late")]
    public RecentMean LateShare { get; init; } = new();

    /// <summary>The decisions since the last reward.</summary>
    [JsonPropertyName("silence")]
    public long Silence { get; set; }

    /// <summary>The usual silence before a reward, and the longest of late.</summary>
    [JsonPropertyName("usualSilence")]
    public RecentMean UsualSilence { get; init; } = new();

    [JsonPropertyName("longestSilence")]
    public double LongestSilence { get; set; }

    public void AddArrival(bool isLate)
    {
        LateShare.Add(isLate ? 1 : 0);
        UsualSilence.Add(Silence);
        LongestSilence = Math.Max(Silence, LongestSilence - (Silence / SilenceMemory));
        Silence = 0;
    }

    public void AddValue(double reward)
    {
        Lowest = Math.Min(reward, Lowest ?? reward);
        Highest = Math.Max(reward, Highest ?? reward);
        HasAmounts |= reward is not (0 or 1);
    }
}
