namespace PsOrleans.Data;

/// <summary>
/// Watches the columns that tell experiments or metrics apart, since rows that differ in them should not be pooled.
/// </summary>
internal sealed class SubsetColumns
{
    private readonly Sheet _sheet;
    private readonly List<(int Column, bool IsError)> _watched;
    private string[]? _first;

    /// <param name="sheet">The sheet.</param>
    /// <param name="used">The columns that have other roles.</param>
    /// <param name="shape">Its shape. A log of several experiments gets a notice, and totals an error.</param>
    public SubsetColumns(Sheet sheet, IEnumerable<int> used, DataShape shape)
    {
        _sheet = sheet;
        var hasValues = shape != DataShape.Log || sheet.Find("value") >= 0;
        _watched = [];
        foreach (var column in sheet.Columns.Except(used))
        {
            var words = HeaderWords.Of(sheet.Header[column]);
            var isId = words is [_, .., "id" or "name" or "key"];
            var subject = isId ? words[^2] : words is [var only] && sheet.SampleOf(column).IsText ? only : "";
            if (subject is "metric" or "measure" or "kpi")
                _watched.Add((column, hasValues));
            else if (subject is "experiment" || (subject is "test" && isId) || (subject is "variant" && shape == DataShape.Table))
                _watched.Add((column, shape != DataShape.Log));
        }
    }

    /// <summary>Checks the current row.</summary>
    public void Check()
    {
        _first ??= [.. _sheet.Columns.Select(column => _watched.Exists(each => each.Column == column) ? _sheet[column] : "")];
        for (var index = _watched.Count - 1; index >= 0; index--)
        {
            var (column, isError) = _watched[index];
            if (_sheet[column] == _first[column])
                continue;
            var conditions = _watched.Select(each => Quoted.Argument($"{_sheet.Header[each.Column]}={_first[each.Column]}"));
            var problem = $"column {_sheet.Quote(column)} has both {Quoted.Name(_first[column])} and "
                + $"{Quoted.Name(_sheet[column])}, so rows about different things would be pooled. "
                + $"Choose which to read, as in --where {string.Join(" --where ", conditions)}";
            if (isError)
                throw _sheet.RowError($"{problem}; or remove the column, to pool them.");
            _sheet.Notice($"{problem}.");
            _watched.RemoveAt(index);
        }
    }
}
