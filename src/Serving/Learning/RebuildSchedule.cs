namespace PsOrleans.Serving;

/// <summary>Says when an agent's current posteriors are worth rebuilding. Times are in milliseconds.</summary>
internal sealed class RebuildSchedule
{
    // Where rebuilding is put off, a reward is still seen after at most this long.
    private const int MaxInterval = 250;

    // Provisional weights change with time alone. Waiting a millisecond for so many updates keeps their cost to a few percent.
    private const int UpdatesPerMillisecond = 25;

    // They are also renewed once the decisions and rewards since amount to this share of what is unsettled.
    private const double MaxUnseenShare = 0.02;

    private long _rebuiltAt;
    private long _updates;
    private long _events;

    /// <summary>Counts a decision or a reward that only a rebuild will take in.</summary>
    public void CountEvent() => _events++;

    public bool IsDueWithBacklog(long now) => now - _rebuiltAt >= MaxInterval;

    public bool IsDueWithProvisional(long now, long unsettledCount)
    {
        var interval = Math.Min(MaxInterval, _updates / UpdatesPerMillisecond);
        return now - _rebuiltAt >= interval || _events > MaxUnseenShare * unsettledCount;
    }

    public void Restart(long now, long updates)
    {
        _rebuiltAt = now;
        _updates = updates;
        _events = 0;
    }
}
