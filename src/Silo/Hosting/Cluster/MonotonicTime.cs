namespace PsOrleans.Silo;

/// <summary>
/// The time for Orleans' own timers: the machine's time at the start, plus a stopwatch. If they used the machine's clock, setting
/// it back by an hour would stop probes and heartbeats for an hour.
/// </summary>
internal sealed class MonotonicTime : TimeProvider
{
    private readonly DateTimeOffset _startTime = System.GetUtcNow();
    private readonly long _startTimestamp = System.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => _startTime + GetElapsedTime(_startTimestamp);
}
