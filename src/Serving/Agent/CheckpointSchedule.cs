namespace PsOrleans.Serving;

/// <summary>
/// Says when an agent should checkpoint: often enough to bound what a restart replays, and to prune what is past its retention.
/// Times are in milliseconds.
/// </summary>
/// <param name="agent">The agent.</param>
/// <param name="lastTime">The time of its last commit, from which the first interval counts.</param>
internal sealed class CheckpointSchedule(ServedAgent agent, long lastTime)
{
    private const int WorkPerCheckpoint = 20_000;
    private const int Interval = 30_000;

    // Pruning may be late by a tenth of the retention, within these bounds.
    private const int PrunesPerRetention = 10;
    private const int MinPruneInterval = 1000;
    private const int MaxPruneInterval = 60_000;

    // What was replayed on loading counts as work, since the next restart would replay it too.
    private long _lastWork = agent.LoadedPosition;
    private long _lastTime = lastTime;
    private TimeLead? _storedLead = agent.Snapshot.Lead;

    /// <summary>The time of the oldest entry that pruning could delete, as far as is known, or null if there is none.</summary>
    public long? OldestEntryTime { get; set; } = 0;

    public bool IsDue
    {
        get
        {
            // Until its lead is stored, an agent's time would stand still while it is out of memory.
            if (agent.Snapshot.Lead is { } lead && lead != _storedLead)
                return true;

            var work = Work - _lastWork;
            var elapsed = agent.Now - _lastTime;
            if (work >= WorkPerCheckpoint || (work > 0 && elapsed >= Interval))
                return true;

            return agent.Configuration.RetentionMilliseconds is { } retention
                && OldestEntryTime < agent.PruneBefore
                && elapsed >= Math.Clamp(retention / PrunesPerRetention, MinPruneInterval, MaxPruneInterval);
        }
    }

    private long Work => agent.Snapshot.Position + agent.Settlement.SettledCount + agent.ExtraWork;

    public void Restart()
    {
        _lastWork = Work;
        _lastTime = agent.Now;
        _storedLead = agent.Snapshot.Lead;
    }
}
