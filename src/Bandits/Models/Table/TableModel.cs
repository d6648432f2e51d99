using System.Text.Json.Serialization;

namespace PsOrleans.Bandits;

/// <summary>Replays a table of past rewards, row by row. It can be simulated, but a policy cannot assume it.</summary>
[Kind("table")]
public sealed record TableModel : Model
{
    // A pair of a context's value and an arm takes about as long as this many plain arms.
    private const int CostOfPair = 8;

    // Sharing out a part of a period takes about as long as this many plain steps.
    private const int CostOfPeriodPart = 8;

    /// <summary>The rewards. A description names their file, relative to its own.</summary>
    [JsonPropertyName("file")]
    public required RewardTable Table { get; init; }

    /// <summary>
    /// For each row, the number of plays that it stands for. A row is then a period, its cells are the arms' true means, and its
    /// rewards reach the policy when it ends. For a file of totals it defaults to the file's counts.
    /// </summary>
    public IReadOnlyList<long>? Plays { get => field ?? Table?.Plays; init; }

    /// <summary>
    /// The standard deviation of a reward about its mean. It needs plays. If it is left out, each reward is 0 or 1.
    /// </summary>
    public double? Noise { get => field ?? Table?.Noise; init; }

    /// <summary>Which sheet of a workbook to read, where several hold data.</summary>
    public string? Sheet { get; init; }

    /// <summary>Conditions of the form COLUMN=VALUE. Only the file's rows that meet them all are read.</summary>
    public IReadOnlyList<string>? Where { get; init; }

    /// <summary>The file's column of times, or "none".</summary>
    public string? Time { get; init; }

    /// <summary>The file's column that names each row's arm, or "none" if each arm has a column.</summary>
    public string? Arm { get; init; }

    /// <summary>The file's column of rewards. With a count, it holds their sums.</summary>
    public string? Reward { get; init; }

    /// <summary>The file's column that counts each total's plays, or "none" if each row is one play.</summary>
    public string? Count { get; init; }

    /// <summary>The file's column of totals' mean rewards, in place of their sums.</summary>
    public string? Rate { get; init; }

    /// <summary>Whether each of the file's totals includes the earlier ones: "running" or "separate".</summary>
    public string? Totals { get; init; }

    /// <summary>The file's columns that are context, or "none".</summary>
    public IReadOnlyList<string>? Context { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Table.Arms.Count;

    /// <inheritdoc/>
    public override long? Length => Plays?.Sum() ?? Table.Rows;

    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange => (Plays, Noise) switch
    {
        (null, _) => Table.Range,
        (_, null) => (0, 1),
        _ => null,
    };

    internal override long MaxHorizon => Plays is null ? base.MaxHorizon : Limits.PlaysInPeriods;

    internal override bool HasContexts => Table.Contexts is not null;

    internal override long StepCost
    {
        get
        {
            if (Table.Contexts is not { } contexts)
                return ArmCount;

            // A value takes two numbers, and the context's header stands for the constant term.
            var valuesPerRow = 1 + (contexts.Numbers.Length / 2L / Table.Rows);
            return ArmCount + (CostOfPair * valuesPerRow * Table.RewardCount / Table.Rows);
        }
    }

    /// <summary>The work of a Bayesian policy's trial, in the same units.</summary>
    internal double TrialCost =>
        (double)Table.Rows * StepCost * (Plays is null ? 1 : CostOfPeriodPart * PeriodPlayer.PartsOf(Table));

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Table.Arms;

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() => new TableEnvironment(this, Table);

    /// <summary>
    /// Draws the rewards of a given number of plays in a period. The spread of normal ones is its expected value.
    /// </summary>
    internal RewardStatistics DrawTotal(double mean, long count, Rng rng) => Noise is { } noise
        ? new RewardStatistics(count, mean + (noise * rng.NextNormal() / Math.Sqrt(count)), (count - 1) * noise * noise)
        : RewardStatistics.OfTotal(count, rng.NextBinomial(count, mean), sumOfSquares: null);

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        at["file"].Require(Table is not null, "there is no table. Give one.");
        at["noise"].RequireBetween(Noise, 0, Limits.Reward);
        at["noise"].Require(Noise is null || Plays is not null, "this needs 'plays'. Without them, a cell is the reward itself.");
        if (Plays is null)
            return;

        at["plays"].RequireOneEach(Plays.Count, Table!.Rows, "rows");
        foreach (var (row, plays) in Plays.Index())
            at["plays"][row].RequireBetween(plays, 1, Limits.PlaysInPeriods);
        at["plays"].RequireAtMost(Plays.Sum(plays => (double)plays), Limits.PlaysInPeriods, "plays in all");
        at["plays"].Require(!HasContexts, "a row with a context is a single play. Leave this out.");
        at["plays"].Require(!HasLateRewards, "rewards already wait for the end of their period. Leave out 'delay' and 'batch'.");
        at.Require(
            Noise is not null || Table.Range is ( >= 0, <= 1),
            "rewards of 0 or 1 cannot have these means. Add 'noise', the standard deviation of a reward.");
    }
}
