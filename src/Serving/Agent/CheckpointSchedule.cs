namespace PsOrleans.Serving;

/// <summary>
/// Says when an agent should checkpoint: often enough to bound what a restart replays and to prune what is past its retention,
/// and seldom enough to write no more than its journal does. Times are in milliseconds.
/// </summary>
/// <param name="agent">The agent.</param>
/// <param name="lastTime">The time of its last commit, from which the first interval counts.</param>
/// <param name="snapshotLength">The length of its last snapshot.</param>
internal sealed class CheckpointSchedule(ServedAgent agent, long lastTime, int snapshotLength)
{
    // Work counts the entries that were added, and the interactions that have settled.
    private const int MinWork = 200;
    private const int MaxWork = 20_000;

    // Between those, a checkpoint comes after this long, if the journal has grown by as much as the checkpoint would write.
    private const int Interval = 30_000;
    private const int JournalBytesPerWork = 100;

    // Pruning may be late by a tenth of the retention, within these bounds.
    private const int PrunesPerRetention = 10;
    private const int MinPruneInterval = 1000;
    private const int MaxPruneInterval = 600_000;

    // What was replayed on loading counts as work, since the next restart would replay it too.
    private long _lastWork = agent.LoadedPosition;
    private long _lastTime = lastTime;
    private TimeLead? _storedLead = agent.Snapshot.Lead;
    private int _snapshotLength = snapshotLength;

    // The work that would pay for a checkpoint, when that was last worked out. It seldom falls.
    private long _wantedWork = MinWork;

    /// <summary>The time of the oldest entry that pruning could delete, as far as is known, or null if there is none.</summary>
    public long? OldestEntryTime { get; set; } = 0;

    /// <summary>Whether one could fall due with no further request.</summary>
    public bool MayFallDue =>
        NewWork >= _wantedWork || (agent.Configuration.RetentionMilliseconds is not null && OldestEntryTime is not null);

    public bool IsDue
    {
        get
        {
            // Until its lead is stored, an agent's time would stand still while it is out of memory.
            if (agent.Snapshot.Lead is { } lead && lead != _storedLead)
                return true;

            var elapsed = agent.Now - _lastTime;
            if (NewWork >= MaxWork || (elapsed >= Interval && IsPaidFor()))
                return true;

            return agent.Configuration.RetentionMilliseconds is { } retention
                && OldestEntryTime < agent.PruneBefore
                && elapsed >= Math.Clamp(retention / PrunesPerRetention, MinPruneInterval, MaxPruneInterval);
        }
    }

    private long Work => agent.Snapshot.Position + agent.Settlement.SettledCount + agent.ExtraWork;

    private long NewWork => Work - _lastWork;

    /// <param name="length">The length of the snapshot that was just taken.</param>
    public void Restart(int length)
    {
        _lastWork = Work;
        _lastTime = agent.Now;
        _storedLead = agent.Snapshot.Lead;
        _snapshotLength = length;
        _wantedWork = MinWork;
    }

    private bool IsPaidFor()
    {
        if (NewWork >= _wantedWork)
            _wantedWork = Math.Max(MinWork, (_snapshotLength + SizeEstimate.StoredPosteriors(agent)) / JournalBytesPerWork);
        return NewWork >= _wantedWork;
    }
}
