using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>A mean of the latest few hundred values, with weights that fade.</summary>
internal sealed record RecentMean
{
    private const int Memory = 200;

    [JsonPropertyName("count")]
    public long Count { get; set; }

    [JsonPropertyName("mean")]
    public double Mean { get; set; }

    public void Add(double value)
    {
        Count++;
        Mean += (value - Mean) / Math.Min(Count, Memory);
    }
}
