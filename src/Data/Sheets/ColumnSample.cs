namespace PsOrleans.Data;

/// <summary>A column's cells in a file's first rows, and what they show about it.</summary>
internal sealed class ColumnSample(string[] cells)
{
    private bool? _isNumeric;
    private bool? _isDated;

    public IReadOnlyList<string> Cells => cells;

    public bool IsEmpty => cells.All(CellText.IsMissing);

    public bool IsNumeric => _isNumeric ??= Mostly(CellText.IsNumber);

    public bool IsDated => _isDated ??= Mostly(Dates.IsDate);

    /// <summary>Whether it holds words: no numbers, dates, times of day or JSON.</summary>
    public bool IsText => !IsNumeric && !IsDated && Mostly(cell => cell[0] is not ('{' or '[') && !Dates.IsTimeOfDay(cell));

    /// <summary>Each row's number, or NaN.</summary>
    public IReadOnlyList<double> Values => field ??= Array.ConvertAll(cells, cell => NumberReadings.Of(cell).Likeliest);

    /// <summary>The values without the NaNs.</summary>
    public IEnumerable<double> Numbers => Values.Where(value => !double.IsNaN(value));

    public bool IsWhole => IsNumeric && Numbers.All(double.IsInteger);

    public bool IsBinary => IsNumeric && Numbers.All(value => value is 0 or 1);

    public bool HasPercentages => Mostly(cell => cell.EndsWith('%'));

    public IReadOnlySet<string> Distinct => field ??= cells.ToHashSet();

    /// <summary>Whether each value stands in two rows or more, on average.</summary>
    public bool Repeats => 2 * Distinct.Count <= cells.Length;

    /// <summary>Whether most cells, leaving out the missing ones, are of some kind.</summary>
    public bool Mostly(Func<string, bool> isOfKind) =>
        cells.Where(cell => !CellText.IsMissing(cell)).Sum(cell => isOfKind(cell) ? 1 : -1) > 0;
}
