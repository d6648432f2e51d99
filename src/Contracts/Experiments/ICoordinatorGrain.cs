using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Runs one stored experiment, whose <see cref="RunKey"/> is its key. Every call may be repeated.</summary>
[Alias("coordinator")]
internal interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Starts the experiment from its stored work, unless it is running. It returns false if it has finished.</summary>
    [Alias("start")]
    Task<bool> Start(string? traceParent);

    /// <summary>
    /// Resumes a run that was interrupted. It answers when the run ends or the wait is over, whichever comes first.
    /// </summary>
    [Alias("watch")]
    Task<RunStatus> Watch(TimeSpan wait);

    /// <summary>Stores the finished work and abandons the rest.</summary>
    [Alias("cancel")]
    Task<RunStatus> Cancel();

    /// <summary>Stops the run, and erases it with the tables that no other run uses.</summary>
    [Alias("delete")]
    Task Delete();

    /// <summary>A worker hands in a shard, and learns its environment's regret so far for the shard's span.</summary>
    [Alias("finished")]
    Task<RegretSoFar> ShardFinished(ShardId shard, [Immutable] Tally tally);

    /// <summary>A worker could not play a shard. Another try would fail in the same way, so the run fails.</summary>
    [Alias("failed")]
    Task ShardFailed(ShardId shard, string error);
}
