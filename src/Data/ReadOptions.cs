using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>What a file is read for, which decides the shapes that it may have.</summary>
internal enum DataUse
{
    /// <summary>Any shape.</summary>
    Fit,

    /// <summary>A table, wide or long, or totals.</summary>
    Replay,

    /// <summary>A log or totals, with probabilities.</summary>
    Evaluate,

    /// <summary>A table, wide or long, for the <c>table</c> model.</summary>
    Table,
}

/// <summary>What a file is read for, and what the user has said about it.</summary>
internal sealed record ReadOptions(DataUse Use)
{
    public Dialect Dialect { get; init; } = new();

    public ColumnNames Columns { get; init; } = new();

    public bool SkipsBadRows { get; init; }

    /// <summary>Only decides whether rewards that look like costs get a notice.</summary>
    public Goal Goal { get; init; }

    /// <summary>
    /// Called many times a second on the reading thread, with the rows so far and the share of the file that they took, from 0 to
    /// 1. The share is null where the file's size is unknown, as for a pipe.
    /// </summary>
    public Action<long, double?>? Progress { get; init; }
}
