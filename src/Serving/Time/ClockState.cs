using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// A <see cref="SteadyClock"/> when it was last compared with its reference, in milliseconds. It is stored for the next silo that
/// starts.
/// </summary>
internal sealed record ClockState
{
    public static StoredFormat<ClockState> Format { get; } = new();

    /// <summary>Names the machine's run since it was switched on, where the system tells that.</summary>
    [JsonPropertyName("boot")]
    public string? Boot { get; init; }

    /// <summary>The monotonic clock of that run.</summary>
    [JsonPropertyName("uptime")]
    public long Uptime { get; init; }

    [JsonPropertyName("time")]
    public long Time { get; init; }

    /// <summary>How far the reference was ahead of it.</summary>
    [JsonPropertyName("difference")]
    public long Difference { get; init; }

    /// <summary>Since when the reference has been off by that much, or null if they agree.</summary>
    [JsonPropertyName("differsSince")]
    public long? DiffersSince { get; init; }

    /// <summary>The sum of all its steps.</summary>
    [JsonPropertyName("stepped")]
    public long Stepped { get; init; }

    /// <summary>How far it has lately moved forward with no monotonic clock to confirm it.</summary>
    [JsonPropertyName("unproven")]
    public long Unproven { get; init; }

    /// <summary>When that will have lasted long enough to delete data by.</summary>
    [JsonPropertyName("provenAt")]
    public long ProvenAt { get; init; }
}
