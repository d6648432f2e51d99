namespace PsOrleans.Data;

/// <summary>
/// Where a sheet has formulas that were never calculated. Programs that write workbooks leave their values empty, or make them
/// all 0, and either would pass for data.
/// </summary>
internal sealed class UnsavedFormulas
{
    public const string Problem = "this formula was saved without its value. Open the workbook in a spreadsheet, and save it again.";

    // For each column, the first and last row with such a formula.
    private readonly Dictionary<int, (int First, int Last)> _empty = [];
    private readonly Dictionary<int, (int First, int Last)> _zero = [];
    private bool _hasOtherValues;

    /// <param name="row">The formula's row.</param>
    /// <param name="column">Its column.</param>
    /// <param name="value">The value that was saved with it.</param>
    /// <param name="isText">Whether its result is text, which may well be empty.</param>
    public void Add(int row, int column, string value, bool isText)
    {
        if (isText || value is not ("" or "0"))
        {
            _hasOtherValues = true;
            return;
        }

        var spans = value == "" ? _empty : _zero;
        spans[column] = (spans.TryGetValue(column, out var span) ? span.First : row, row);
    }

    /// <summary>Whether a cell lies among such formulas.</summary>
    public bool Covers(int row, int column) => Covers(_empty, row, column) || (!_hasOtherValues && Covers(_zero, row, column));

    private static bool Covers(Dictionary<int, (int First, int Last)> spans, int row, int column) =>
        spans.TryGetValue(column, out var span) && row >= span.First && row <= span.Last;
}
