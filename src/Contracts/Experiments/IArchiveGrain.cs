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

    /// <summary>The one run that has this name, or whose id starts so.</summary>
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

    public static IEnumerable<TableChunk> Of(RewardTable table)
    {
        for (var start = 0; start < table.Rewards.Length; start += MaxValues)
        {
            var end = Math.Min(start + MaxValues, table.Rewards.Length);
            string[]? arms = end == table.Rewards.Length ? [.. table.Arms] : null;
            yield return new(table.Hash, start / MaxValues, table.Rewards[start..end].ToArray(), arms);
        }
    }
}
