namespace PsOrleans.Contracts;

/// <summary>How far a run has come. A step is one policy's decision in one trial.</summary>
/// <param name="Steps">The steps played so far, those of earlier runs included.</param>
/// <param name="ResumedSteps">The steps that earlier runs had stored.</param>
/// <param name="TotalSteps">The steps in the whole experiment.</param>
/// <param name="Elapsed">The time from the coordinator's start to now, or to its last merge.</param>
/// <param name="Silos">The most silos that took part at once.</param>
[GenerateSerializer, Immutable, Alias("run-progress")]
public sealed record RunProgress(
    [property: Id(0)] double Steps,
    [property: Id(1)] double ResumedSteps,
    [property: Id(2)] double TotalSteps,
    [property: Id(3)] TimeSpan Elapsed,
    [property: Id(4)] int Silos)
{
    /// <summary>The speed, not counting the steps of earlier runs.</summary>
    public double StepsPerSecond => Elapsed > TimeSpan.Zero ? (Steps - ResumedSteps) / Elapsed.TotalSeconds : 0;

    /// <summary>Rounded down, so that 100 means done.</summary>
    internal int Percent => TotalSteps > 0 ? (int)(100 * (Steps / TotalSteps)) : 0;

    /// <summary>The whole seconds that the rest takes at this speed, or null before there is one.</summary>
    internal double? SecondsLeft => StepsPerSecond > 0 ? Math.Ceiling((TotalSteps - Steps) / StepsPerSecond) : null;
}
