using System.Text;

namespace PsOrleans.Data;

/// <summary>What the user has said about a data file's cells and rows. What is null is worked out from the file.</summary>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="DayFirst">How to read 01/02/2024.</param>
/// <param name="Encoding">For text without a byte-order mark.</param>
/// <param name="TimeColumn">Its name, or "none".</param>
/// <param name="Sheet">Which sheet of a workbook.</param>
/// <param name="Where">Conditions of the form COLUMN=VALUE. Only the rows that meet them all are read.</param>
internal sealed record Dialect(
    char? DecimalMark = null,
    bool? DayFirst = null,
    Encoding? Encoding = null,
    string? TimeColumn = null,
    string? Sheet = null,
    IReadOnlyList<string>? Where = null);
