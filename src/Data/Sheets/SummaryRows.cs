namespace PsOrleans.Data;

/// <summary>Leaves out the rows that a spreadsheet or an export adds to sum the others.</summary>
internal static class SummaryRows
{
    /// <summary>Whether the current row is one. If so, the user is told.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="columns">The columns in which such a row may be named.</param>
    /// <param name="orAverage">Whether names such as "mean" count, beside "total".</param>
    public static bool Skip(Sheet sheet, ReadOnlySpan<int> columns, bool orAverage)
    {
        foreach (var column in columns)
        {
            if (sheet.CellAt(column) is { Number: null } cell && CellText.NamesTotal(cell.Text, orAverage))
            {
                sheet.RowNotice($"left out the row {Quoted.Name(cell.Text)}.");
                return true;
            }
        }

        return false;
    }
}
