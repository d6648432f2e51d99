using System.Text;

namespace PsOrleans.Data;

/// <summary>What the user has said about a data file. What is null is worked out from the file.</summary>
internal sealed record Dialect(
    char? DecimalMark = null,
    bool? DayFirst = null,
    Encoding? Encoding = null,
    string? TimeColumn = null);
