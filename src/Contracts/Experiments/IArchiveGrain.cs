using Orleans.Concurrency;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Gives clients the stored experiments, and takes new ones. Its key is 0. Every call may be repeated.</summary>
[Alias("archive")]
internal interface IArchiveGrain : IGrainWithIntegerKey
{
    /// <summary>Whether all chunks of a table are stored.</summary>
    [Alias("has-table")]
    Task<bool> HasTable(string hash);

    /// <summary>Stores the next chunk of a table.</summary>
    [Alias("add-table")]
    Task AddTable(TableChunk chunk);

    /// <summary>Stores an experiment under its <see cref="RunKey"/>. Its JSON names its tables by their hashes.</summary>
    [Alias("add")]
    Task Add(string run, string name, string description);

    /// <summary>The newest runs, with no regret curves.</summary>
    [Alias("list")]
    Task<Immutable<RunStatus[]>> List();

    /// <summary>The one run that has this name, or whose id starts with this text.</summary>
    [Alias("find")]
    Task<RunStatus> Find(string idOrName);

    /// <summary>A few megabytes of a finished run's tallies, from this environment on.</summary>
    [Alias("tallies")]
    Task<Immutable<Tally[]>> Tallies(string run, int environment);
}

/// <summary>Consecutive values of a table. Only the last chunk has the arms' names.</summary>
[GenerateSerializer, Immutable, Alias("table-part")]
internal sealed record TableChunk(
    [property: Id(0)] string Hash,
    [property: Id(1)] int Index,
    [property: Id(2)] double[] Rewards,
    [property: Id(3)] string[]? Arms)
{
    private const int MaxValues = 1 << 18;

    /// <summary>A table's contexts are stored as the values of a second table, which has no arms.</summary>
    public static string ContextsHash(string hash) => $"{hash}/contexts";

    /// <summary>The contexts come first, so that a table whose last chunk is stored is complete.</summary>
    public static IEnumerable<TableChunk> Of(RewardTable table) =>
        Of(ContextsHash(table.Hash), table.Contexts?.Pack(), arms: []).Concat(Of(table.Hash, table.Rewards, table.Arms));

    private static IEnumerable<TableChunk> Of(string hash, ReadOnlyMemory<double> values, IReadOnlyList<string> arms)
    {
        for (var start = 0; start < values.Length; start += MaxValues)
        {
            var end = Math.Min(start + MaxValues, values.Length);
            yield return new(hash, start / MaxValues, values[start..end].ToArray(), end == values.Length ? [.. arms] : null);
        }
    }
}
