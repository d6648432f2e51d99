using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// A bounded record of an agent's past beliefs, with samples closer together towards the present. It serves only the dashboard's
/// charts. Replaying the journal restores only a few samples since the last snapshot.
/// </summary>
internal sealed record BeliefHistory
{
    public const int MaxArms = 16;

    private const int MaxSamples = 160;

    // A sample is due after so many milliseconds, or sooner once the steps have grown by this share.
    private const int SampleInterval = 500;
    private const double StepGrowth = 0.02;

    [JsonPropertyName("glimpses")]
    public List<BeliefSample> Samples { get; init; } = [];

    /// <summary>When the last sample was taken, in Unix milliseconds.</summary>
    [JsonPropertyName("time")]
    public long SampledAt { get; set; }

    public bool IsDue(long step, long now) =>
        Samples is [] || now - SampledAt >= SampleInterval || step > (1 + StepGrowth) * Samples[^1].Time.Step;

    public void Add(BeliefSample sample, long now)
    {
        Samples.Add(sample);
        SampledAt = now;
        if (Samples.Count > MaxSamples)
            Samples.RemoveAt(Enumerable.Range(1, MaxSamples - 1).MinBy(CostOfDropping));
    }

    // The gap that a sample would leave, over the square root of its age.
    private double CostOfDropping(int index)
    {
        var gap = Samples[index + 1].Time.At - Samples[index - 1].Time.At;
        var age = 1 + Samples[^1].Time.At - Samples[index].Time.At;
        return gap / Math.Sqrt(age);
    }
}
