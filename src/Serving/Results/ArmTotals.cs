using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The counts behind an <see cref="ArmResults"/>.</summary>
internal sealed record ArmTotals
{
    [JsonPropertyName("decisions")]
    public long Decisions { get; set; }

    [JsonPropertyName("settled")]
    public long Settled { get; set; }

    [JsonPropertyName("rewarded")]
    public long Rewarded { get; set; }

    /// <summary>The settled decisions that took their default reward.</summary>
    [JsonPropertyName("defaulted")]
    public long Defaulted { get; set; }

    [JsonPropertyName("sum")]
    public double Sum { get; set; }

    /// <inheritdoc cref="ArmResults.Average"/>
    public double? Average(double? defaultReward)
    {
        var outcomes = Rewarded + Defaulted;
        if (defaultReward is { } open && Decisions > 0)
            return (Sum + (open * (Decisions - outcomes))) / Decisions;
        return outcomes > 0 ? Sum / outcomes : null;
    }

    public void AddDefault(double reward, int count)
    {
        Defaulted += count;
        Sum += count * reward;
    }
}
