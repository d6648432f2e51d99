using Orleans.Concurrency;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Runs one experiment, whose <see cref="RunKey"/> is its key. Every call may be repeated.</summary>
[Alias("coordinator")]
internal interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <summary>Starts the experiment from its stored work, or joins it if it is running. It returns at once.</summary>
    [Alias("start")]
    Task Start([Immutable] Experiment experiment, string? traceParent);

    /// <summary>Answers when the run ends or the wait is over, whichever comes first.</summary>
    [Alias("status")]
    Task<RunStatus> GetStatus(TimeSpan wait);

    /// <summary>An environment's tally, once the run has finished.</summary>
    [Alias("tally")]
    Task<Immutable<Tally>> GetTally(int environment);

    /// <summary>Stores the finished work and abandons the rest.</summary>
    [Alias("cancel")]
    Task Cancel();

    /// <summary>A worker says how many steps of a shard it has played.</summary>
    [OneWay]
    [Alias("progress")]
    Task ShardProgressed(ShardId shard, long steps);

    /// <summary>A worker hands in a shard, and learns its environment's regret so far for the shard's span.</summary>
    [Alias("finished")]
    Task<RegretSoFar> ShardFinished(ShardId shard, [Immutable] Tally tally);

    /// <summary>A worker could not play a shard. Another try would fail in the same way, so the run fails.</summary>
    [Alias("failed")]
    Task ShardFailed(ShardId shard, string error);
}
