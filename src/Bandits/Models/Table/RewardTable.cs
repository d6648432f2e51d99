using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>Past rewards, with a row for each step and a column for each arm.</summary>
public sealed class RewardTable
{
    /// <summary>Makes a table over the given memory, which must not change afterwards.</summary>
    /// <param name="arms">The columns' names.</param>
    /// <param name="rewards">The values, row after row. NaN means that the arm was not on offer.</param>
    /// <exception cref="BadInputException">A row is incomplete or offers no arm, or a limit is passed.</exception>
    public RewardTable(IReadOnlyList<string> arms, ReadOnlyMemory<double> rewards)
        : this(arms, rewards, (ContextTable?)null)
    {
    }

    /// <summary>Makes a table whose rows have named contexts, which the <c>contextual</c> model learns from.</summary>
    /// <param name="arms">The columns' names.</param>
    /// <param name="rewards">The values, row after row. NaN means that the arm was not on offer.</param>
    /// <param name="contexts">Each row's context, such as <c>{"device": "phone", "age": 34}</c>, or null for none.</param>
    /// <param name="features">For each row, the features of any of its arms, as in <c>{"story": {"topic": "sport"}}</c>.</param>
    /// <exception cref="BadInputException">A row is incomplete or offers no arm, or a limit is passed.</exception>
    public RewardTable(
        IReadOnlyList<string> arms,
        ReadOnlyMemory<double> rewards,
        IReadOnlyList<JsonObject?> contexts,
        IReadOnlyList<JsonObject?>? features = null)
        : this(arms, rewards)
    {
        ArgumentNullException.ThrowIfNull(contexts);
        new Field("contexts").RequireOneEach(contexts.Count, Rows, "rows");
        new Field("features").RequireOneEach(features?.Count ?? Rows, Rows, "rows");
        Contexts = ContextTable.Encode(Arms, contexts, features);
    }

    /// <param name="arms">The columns' names.</param>
    /// <param name="rewards">The values, row after row. NaN means that the arm was not on offer.</param>
    /// <param name="contexts">A context for each row. It need list only the arms that have features there.</param>
    internal RewardTable(IReadOnlyList<string> arms, ReadOnlyMemory<double> rewards, ContextTable? contexts)
    {
        ArgumentNullException.ThrowIfNull(arms);
        Arms = [.. arms];
        Rewards = rewards;
        Contexts = contexts;

        Arms.Select(name => new Arm { Name = name }).ToList().Check(new Field("arms"), (_, _) => { });
        var at = new Field("rewards");
        at.Require(
            rewards.Length > 0 && rewards.Length % arms.Count == 0,
            "give one or more rows, each with a value for every arm.");
        at.RequireAtMost(rewards.Length, Limits.TableValues, "values");
        new Field("contexts").RequireOneEach(contexts?.Rows ?? Rows, Rows, "rows");
        for (var row = 0; row < Rows; row++)
        {
            var offered = 0;
            foreach (var reward in this[row])
            {
                offered += double.IsNaN(reward) ? 0 : 1;
                Range = (reward < Range.Low ? reward : Range.Low, reward > Range.High ? reward : Range.High);
                if (Math.Abs(reward) > Limits.Reward)
                    at[row].RequireBetween(reward, -Limits.Reward, Limits.Reward);
            }

            if (offered == 0)
                throw at[row].Error("this row offers no arm. Leave it out.");
            RewardCount += offered;
        }
    }

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Arms { get; }

    /// <summary>How many steps there are.</summary>
    public int Rows => Rewards.Length / Arms.Count;

    internal ReadOnlyMemory<double> Rewards { get; }

    /// <summary>How many of the values are not NaN.</summary>
    internal int RewardCount { get; }

    internal ContextTable? Contexts { get; }

    /// <summary>For totals, the default of <see cref="TableModel.Plays"/>. It is stored with the description.</summary>
    internal IReadOnlyList<long>? Plays { get; init; }

    /// <summary>The same for <see cref="TableModel.Noise"/>.</summary>
    internal double? Noise { get; init; }

    internal (double Low, double High) Range { get; } = (double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>Names the table by its content, so that an experiment changes whenever its table does.</summary>
    internal string Hash => field ??= ComputeHash();

    /// <summary>One step's rewards, with NaN for the arms that were not on offer.</summary>
    public ReadOnlySpan<double> this[int row] => Rewards.Span.Slice(row * Arms.Count, Arms.Count);

    private string ComputeHash()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(JsonSerializer.SerializeToUtf8Bytes(Arms));
        hash.AppendData(MemoryMarshal.AsBytes(Rewards.Span));
        if (Contexts is not null)
        {
            hash.AppendData("contexts"u8);
            hash.AppendData(MemoryMarshal.AsBytes(Contexts.Ends));
            hash.AppendData(MemoryMarshal.AsBytes(Contexts.Numbers));
        }

        return "sha256:" + Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
