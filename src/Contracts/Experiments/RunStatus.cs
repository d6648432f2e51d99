namespace PsOrleans.Contracts;

/// <summary>Where a run stands.</summary>
[GenerateSerializer, Alias("run-state")]
public enum RunState
{
    /// <summary>It is running, or will resume as soon as the cluster has a silo.</summary>
    Running = 0,

    /// <summary>All its work is stored.</summary>
    Finished = 1,

    /// <summary>It was stopped. Starting it again resumes from its stored work.</summary>
    Cancelled = 2,

    /// <summary>It stopped with an error, which <see cref="RunStatus.Error"/> gives.</summary>
    Failed = 3,
}

/// <summary>A run of an experiment.</summary>
[GenerateSerializer, Immutable, Alias("run-status")]
public sealed record RunStatus
{
    /// <summary>A hash of the whole experiment. Its first few characters are enough to find the run.</summary>
    [Id(0)]
    public required string Id { get; init; }

    /// <summary>The experiment's name.</summary>
    [Id(1)]
    public required string Name { get; init; }

    /// <summary>When it was first submitted.</summary>
    [Id(2)]
    public required DateTimeOffset Submitted { get; init; }

    /// <summary>Where it stands.</summary>
    [Id(3)]
    public required RunState State { get; init; }

    /// <summary>How far it has come.</summary>
    [Id(4)]
    public required RunProgress Progress { get; init; }

    /// <summary>The address of the silo that last coordinated it.</summary>
    [Id(5)]
    public string? Coordinator { get; init; }

    /// <summary>Why it failed.</summary>
    [Id(6)]
    public string? Error { get; init; }

    /// <summary>
    /// The regret so far in up to 100 of its first cells. It is filled in only where one run is asked for by name or id.
    /// </summary>
    [Id(7)]
    public IReadOnlyList<RegretCurve> Regret { get; init; } = [];

    /// <summary>How often in a row it has been resumed, without storing work or lasting a minute.</summary>
    [Id(8)]
    internal int Restarts { get; init; }
}
