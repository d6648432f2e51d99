using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Says how to read a file of past rewards. Each property matches a command-line option, and error messages use that option's
/// name. A property that is null is worked out from the file.
/// </summary>
public sealed record DataOptions
{
    /// <summary>The column that names each row's arm, or "none" if each arm has a column.</summary>
    public string? Arm { get; init; }

    /// <summary>The column of rewards. With <see cref="Count"/>, it holds their sums.</summary>
    public string? Reward { get; init; }

    /// <summary>The column that says how many plays each row totals, or "none" if each row is one play.</summary>
    public string? Count { get; init; }

    /// <summary>For totals, the column of mean rewards, in place of <see cref="Reward"/>.</summary>
    public string? Rate { get; init; }

    /// <summary>The probability with which each row's arm was chosen: a column, a number or "even".</summary>
    public string? Probability { get; init; }

    /// <summary>The column that says how many plays a row of a sampled log stands for.</summary>
    public string? Weight { get; init; }

    /// <summary>The columns that are context.</summary>
    public IReadOnlyList<string>? Context { get; init; }

    /// <summary>The column of times, or "none".</summary>
    public string? Time { get; init; }

    /// <summary>The name of the sheet to read in a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>Conditions of the form COLUMN=VALUE. Only the rows that meet them all are read.</summary>
    public IReadOnlyList<string>? Where { get; init; }

    /// <summary>Whether each total includes the earlier ones. It is the option <c>--totals</c>.</summary>
    public bool? AreRunningTotals { get; init; }

    /// <summary>A point or a comma. It is the option <c>--decimal</c>.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether 01/02/2024 is in February. It is the option <c>--dates</c>.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>The code page of a file that is not Unicode.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether to skip and count the rows with a bad arm, reward, count, weight or probability.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary>Whether higher or lower rewards are better.</summary>
    public Goal Goal { get; init; }

    /// <summary>
    /// Receives notes on how the file was read, and on what was assumed or left out. By default they go to standard error.
    /// </summary>
    public Action<string> Notice { get; init; } = message => Console.Error.WriteLine($"note: {message}");

    internal Dialect Dialect
    {
        get
        {
            new Field(nameof(DecimalMark)).Require(DecimalMark is null or '.' or ',', "give a point or a comma.");
            return new Dialect(DecimalMark, DayFirst, Encoding, Time, Sheet, Where);
        }
    }

    internal DataFile Read(string path, DataUse use, Action<long, double?>? progress = null)
    {
        var options = new ReadOptions(use)
        {
            Dialect = Dialect,
            Columns = new ColumnNames(Arm, Reward, Probability, Count, Rate, Weight, Context),
            AreRunningTotals = AreRunningTotals,
            SkipsBadRows = SkipBadRows,
            Goal = Goal,
            Progress = progress,
        };
        var file = DataFile.Read(path, options, Notice);
        Notice(file.Input.Line);
        return file;
    }
}
