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

    /// <summary>As for <see cref="Replay"/>, but for the <c>table</c> model, which states its own goal.</summary>
    Table,
}

/// <summary>What a file is read for, and what the user has said about it.</summary>
internal sealed record ReadOptions(DataUse Use)
{
    public Dialect Dialect { get; init; } = new();

    public ColumnNames Columns { get; init; } = new();

    public bool SkipsBadRows { get; init; }

    /// <summary>Whether each total includes the earlier ones, or null to find out.</summary>
    public bool? AreRunningTotals { get; init; }

    /// <summary>The bytes that the process may use. A file that needs more is refused.</summary>
    public long Memory { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Only decides whether rewards that look like costs get a notice.</summary>
    public Goal Goal { get; init; }

    /// <summary>
    /// Called many times a second on the reading thread, with the rows so far and the share of the file that they took, from 0 to
    /// 1. The share is null where the file's size is unknown, as for a pipe.
    /// </summary>
    public Action<long, double?>? Progress { get; init; }

    /// <summary>Reads the word "running" or "separate".</summary>
    public static bool? ParseTotals(string? word, Field at) =>
        word is null ? null : Scalar.Word(word, ["running", "separate"], at) == 0;
}
