namespace PsOrleans.Silo;

/// <summary>
/// The time for Orleans' own timers: the machine's at the start, and from then on a stopwatch. They wait until a moment of this
/// clock, so with the machine's, an hour's step back would stop probes and heartbeats for an hour.
/// </summary>
internal sealed class MonotonicTime : TimeProvider
{
    private readonly DateTimeOffset _startTime = System.GetUtcNow();
    private readonly long _startTimestamp = System.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => _startTime + GetElapsedTime(_startTimestamp);
}
