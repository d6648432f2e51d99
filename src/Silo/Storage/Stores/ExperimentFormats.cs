using System.Text.Json.Serialization;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>How a run's status is stored, apart from what has columns of its own.</summary>
internal sealed record StoredStatus(
    [property: JsonPropertyName("progress")] StoredProgress Progress,
    [property: JsonPropertyName("coordinator")] string? Coordinator = null,
    [property: JsonPropertyName("error")] string? Error = null,
    [property: JsonPropertyName("restarts")] int Restarts = 0)
{
    private static readonly StoredFormat<StoredStatus> Format = new();

    public static StoredStatus NotStarted { get; } = new(new StoredProgress(0, 0, 0, TimeSpan.Zero, 0));

    public static StoredStatus Read(string json) => Format.Read(json);

    public static string Write(RunStatus status) =>
        Format.Write(new(StoredProgress.Of(status.Progress), status.Coordinator, status.Error, status.Restarts));
}

internal sealed record StoredProgress(
    [property: JsonPropertyName("steps")] double Steps,
    [property: JsonPropertyName("resumedSteps")] double ResumedSteps,
    [property: JsonPropertyName("totalSteps")] double TotalSteps,
    [property: JsonPropertyName("elapsed")] TimeSpan Elapsed,
    [property: JsonPropertyName("silos")] int Silos)
{
    public static StoredProgress Of(RunProgress progress) =>
        new(progress.Steps, progress.ResumedSteps, progress.TotalSteps, progress.Elapsed, progress.Silos);

    public RunProgress ToProgress() => new(Steps, ResumedSteps, TotalSteps, Elapsed, Silos);
}

internal sealed record StoredCurve(
    [property: JsonPropertyName("environment")] string Environment,
    [property: JsonPropertyName("policy")] string Policy,
    [property: JsonPropertyName("trials")] long Trials,
    [property: JsonPropertyName("steps")] IReadOnlyList<long> Steps,
    [property: JsonPropertyName("means")] IReadOnlyList<double> Means,
    [property: JsonPropertyName("se")] double? Se)
{
    private static readonly StoredFormat<StoredCurve[]> Format = new();

    public static RegretCurve[] Read(string json) => Array.ConvertAll(
        Format.Read(json), each => new RegretCurve(each.Environment, each.Policy, each.Trials, each.Steps, each.Means, each.Se));

    public static string Write(IEnumerable<RegretCurve> curves) => Format.Write(
        [.. curves.Select(each => new StoredCurve(each.Environment, each.Policy, each.Trials, each.Steps, each.Means, each.Se))]);
}

internal sealed record StoredTally(
    [property: JsonPropertyName("trials")] long Trials,
    [property: JsonPropertyName("means")] double[] Means,
    [property: JsonPropertyName("squares")] double[] Squares)
{
    private static readonly StoredFormat<StoredTally> Format = new();

    public static Tally Read(string json)
    {
        var stored = Format.Read(json);
        return new Tally(stored.Trials, stored.Means, stored.Squares);
    }

    public static string Write(Tally tally) => Format.Write(new(tally.Trials, tally.Means, tally.Squares));
}
