namespace PsOrleans.Contracts;

/// <summary>Plays shards on one silo's simulation threads. That silo's address is its key.</summary>
[Alias("worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>How many shards it can play at once.</summary>
    [Alias("threads")]
    Task<int> GetThreads();

    /// <summary>Queues a shard and returns at once. Progress and the result reach the coordinator by calls back.</summary>
    [Alias("play")]
    Task Play(ShardOrder order);

    /// <summary>Drops an experiment's shards, queued or in play.</summary>
    [Alias("abandon")]
    Task Abandon(string experiment);
}
