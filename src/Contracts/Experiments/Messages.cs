using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>A shard, by its environment's place in the experiment and its own in the environment.</summary>
[GenerateSerializer, Immutable, Alias("shard-id")]
internal readonly record struct ShardId([property: Id(0)] int Environment, [property: Id(1)] int Index);

/// <summary>A shard to play.</summary>
/// <param name="Coordinator">The key of the grain to report to.</param>
/// <param name="Shard">Which shard.</param>
/// <param name="Environment">The experiment, resolved and cut down to the shard's environment.</param>
/// <param name="TraceParent">The coordinator's span, in W3C form.</param>
[GenerateSerializer, Immutable, Alias("shard-order")]
internal sealed record ShardOrder(
    [property: Id(0)] string Coordinator,
    [property: Id(1)] ShardId Shard,
    [property: Id(2)] Experiment Environment,
    [property: Id(3)] string? TraceParent);

/// <summary>Each policy's dynamic regret, summed over every step of so many finished trials.</summary>
[GenerateSerializer, Immutable, Alias("regret-so-far")]
internal sealed record RegretSoFar([property: Id(0)] long Trials, [property: Id(1)] double[] ByPolicy);

[GenerateSerializer, Alias("run-state")]
internal enum RunState
{
    /// <summary>Not started on this activation, or cancelled.</summary>
    Stopped = 0,
    Running = 1,
    Finished = 2,
    Failed = 3,
}

[GenerateSerializer, Immutable, Alias("run-status")]
internal sealed record RunStatus(
    [property: Id(0)] RunState State, [property: Id(1)] RunProgress Progress, [property: Id(2)] string? Error = null);
