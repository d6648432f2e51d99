namespace PsOrleans.Data;

/// <summary>Says what kind of value a cell's text is, without regard to other cells.</summary>
internal static class CellText
{
    private static readonly HashSet<string> Missing = new(
        ["", "NA", "N/A", "#N/A", "<NA>", "n.a.", "NaN", "null", "none", "\\N", "-", "--", "–", "—", "."],
        StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> Totals =
        new(["total", "totals", "grand total", "sum", "mean", "average"], StringComparer.OrdinalIgnoreCase);

    private static readonly int MaxTotalLength = Totals.Max(word => word.Length);

    public static bool IsMissing(string cell) => cell is [] or [< '0' or > '9', ..] && Missing.Contains(cell);

    /// <summary>Whether a cell names a spreadsheet's row or column of totals.</summary>
    public static bool IsTotal(string cell) => cell.Length <= MaxTotalLength && Totals.Contains(cell);

    /// <summary>Whether a cell heads a row of totals, which an export may qualify, as in "Total: Account".</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="orAverage">Whether words such as "mean" count too.</param>
    public static bool NamesTotal(string cell, bool orAverage = true) =>
        cell.StartsWith("total:", StringComparison.OrdinalIgnoreCase)
        || (IsTotal(cell) && (orAverage || cell.Contains("total", StringComparison.OrdinalIgnoreCase)));

    public static bool IsNumber(string cell) => NumberReadings.Of(cell).IsNumber;
}
