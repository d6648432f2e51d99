namespace PsOrleans.Contracts;

/// <summary>
/// Plays shards on one silo's simulation threads. Its key is that silo's address. A run is named by its <see cref="RunKey"/>.
/// </summary>
[Alias("worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>
    /// Queues a shard, unless it holds it already, and returns at once. It calls the coordinator with the result.
    /// </summary>
    [Alias("play")]
    Task Play(string run, ShardId shard, string? traceParent);

    /// <summary>Says what it holds of a run. It abandons a run that nobody has asked about for a minute.</summary>
    [Alias("report")]
    Task<WorkerReport> Report(string run);

    /// <summary>Drops a run's shards, queued or in play.</summary>
    [Alias("abandon")]
    Task Abandon(string run);
}

/// <summary>A shard, by its environment's index and its own index in that environment.</summary>
[GenerateSerializer, Immutable, Alias("shard-id")]
internal readonly record struct ShardId([property: Id(0)] int Environment, [property: Id(1)] int Index);

/// <param name="Threads">How many shards the worker can play at once.</param>
/// <param name="Steps">The steps played so far, in each shard that it has taken and not yet handed in.</param>
[GenerateSerializer, Immutable, Alias("worker-report")]
internal sealed record WorkerReport([property: Id(0)] int Threads, [property: Id(1)] Dictionary<ShardId, long> Steps);

/// <summary>Each policy's dynamic regret, summed over every step of so many finished trials.</summary>
[GenerateSerializer, Immutable, Alias("regret-so-far")]
internal sealed record RegretSoFar([property: Id(0)] long Trials, [property: Id(1)] double[] ByPolicy);
