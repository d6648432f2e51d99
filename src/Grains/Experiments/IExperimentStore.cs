using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Keeps experiments, their tables and their finished work, by <see cref="RunKey"/>. It fails as <see cref="Serving.IJournal"/>
/// does.
/// </summary>
internal interface IExperimentStore
{
    Task<bool> HasTable(string hash);

    Task AddTable(TableChunk chunk);

    Task<RewardTable?> ReadTable(string hash);

    /// <summary>Stores an experiment, if it is new. It is not listed until it has been started.</summary>
    Task Add(string run, string name, string description);

    Task<string?> ReadDescription(string run);

    /// <summary>Erases a run, if it is there, and the tables that no other run uses.</summary>
    Task Delete(string run);

    /// <summary>The runs whose id starts with this text or that have this name, newest first, with no regret curves.</summary>
    Task<List<RunStatus>> List(string idOrName, int limit);

    Task<List<string>> ListRunning();

    /// <summary>A run with no regret curves, or null if it was never started.</summary>
    Task<RunStatus?> Read(string run);

    Task<RegretCurve[]> ReadRegret(string run);

    /// <summary>Marks every running run as cancelled, without telling its coordinator.</summary>
    Task CancelAll();

    /// <summary>Makes the caller the run's only writer, and marks it as running.</summary>
    /// <param name="run">The run.</param>
    /// <param name="start">How it is started. With null, only a run that is already marked as running can be taken over.</param>
    Task<RunOwnership?> TakeOwnership(string run, RunStart? start);

    /// <summary>
    /// Stores all or nothing, and returns false if another coordinator has since taken ownership. New work replaces any stored
    /// work for the same shards.
    /// </summary>
    /// <param name="attempt">The number that <see cref="TakeOwnership"/> gave.</param>
    /// <param name="status">The status. With no regret curves, the stored ones stay.</param>
    /// <param name="work">New work.</param>
    Task<bool> Save(long attempt, RunStatus status, IReadOnlyList<StoredWork> work);

    Task<List<StoredWork>> ReadWork(string run);

    /// <inheritdoc cref="IArchiveGrain.Tallies"/>
    Task<Tally[]> ReadTallies(string run, int environment);
}

internal sealed record RunStart(string? TraceParent);

/// <summary>A coordinator's right to write a run.</summary>
/// <param name="Attempt">Rises with every new owner, and fences earlier coordinators.</param>
/// <param name="TraceParent">The span of the command that started the run.</param>
/// <param name="Status">The run as it is stored.</param>
internal sealed record RunOwnership(long Attempt, string? TraceParent, RunStatus Status);

/// <summary>The merged tally of consecutive shards of one environment.</summary>
internal sealed record StoredWork(int Environment, int FirstShard, int Shards, Tally Tally);
