using System.Numerics;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// The pace and the contexts of an agent's recent decisions. To judge how long information will last, the agent assumes that
/// future requests will be like them. A belief is costly to prepare for a new forecast, so the forecast changes seldom.
/// </summary>
internal sealed record RequestStatistics
{
    // The running means go by about so many recent decisions.
    private const int GapMemory = 100;
    private const int ContextMemory = 10_000;

    private const int ContextsPerForecast = 1024;
    private const double MinSecondsPerStep = 1e-5;

    [JsonPropertyName("gaps")]
    public long GapCount { get; set; }

    /// <summary>The Unix seconds of the last decision, on the wall clock.</summary>
    [JsonPropertyName("lastAt")]
    public double? LastAt { get; set; }

    [JsonPropertyName("meanGap")]
    public double MeanGap { get; set; }

    /// <summary>The forecast of the time between decisions: a power of two near the mean gap.</summary>
    [JsonPropertyName("pace")]
    public double SecondsPerStep { get; set; } = 1;

    [JsonPropertyName("contexts")]
    public long ContextCount { get; set; }

    /// <summary>The running mean of what <see cref="ContextEncoder.AddToSummary"/> adds.</summary>
    [JsonPropertyName("meanGram")]
    public double[]? MeanSummary { get; set; }

    /// <summary>That mean as it stood at the last forecast, or null if no request has had a context.</summary>
    [JsonPropertyName("gram")]
    public double[]? ForecastSummary { get; set; }

    public TrafficForecast Forecast(bool isWallClock) => new(isWallClock ? SecondsPerStep : null, ForecastSummary);

    public void AddTime(double seconds)
    {
        if (LastAt is { } last)
        {
            GapCount++;
            MeanGap += (seconds - last - MeanGap) / Math.Min(GapCount, GapMemory);
            var exponent = Math.Log2(Math.Max(MeanGap, MinSecondsPerStep));
            if (Math.Abs(exponent - Math.Log2(SecondsPerStep)) > 1)
                SecondsPerStep = Math.ScaleB(1, (int)Math.Round(exponent));
        }

        LastAt = seconds;
    }

    public void AddContext(ContextEncoder encoder, double[] context, int[] offered)
    {
        ContextCount++;
        var weight = 1.0 / Math.Min(ContextCount, ContextMemory);
        MeanSummary ??= new double[encoder.SummarySize];
        foreach (ref var value in MeanSummary.AsSpan())
            value *= 1 - weight;
        encoder.AddToSummary(MeanSummary, weight, context, offered);

        if (BitOperations.IsPow2(ContextCount) || ContextCount % ContextsPerForecast == 0)
            ForecastSummary = [.. MeanSummary];
    }
}
