using System.Buffers;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Collects a sheet's numbers, which share one decimal mark. A cell such as 1,234 can be read in two ways, so its value is
/// settled only once another cell shows the mark.
/// </summary>
internal sealed class NumberList(Sheet sheet)
{
    private readonly ArrayBufferWriter<double> _values = new();
    private readonly List<(int Index, double Comma)> _ambiguous = [];
    private (int Line, int Column, string Text) _ambiguousExample;
    private char? _mark = sheet.Options.Dialect.DecimalMark;
    private string _markSource = "--decimal";
    private bool _hasWholeNumbers;

    public int Count => _values.WrittenCount;

    public void AddMissing() => Add(double.NaN);

    /// <summary>Adds a cell of the current row, or returns false if it is not a number.</summary>
    public bool TryAdd(int column, double limit = Limits.Reward)
    {
        var number = sheet.Number(column);
        if (!number.IsNumber)
            return false;

        var (point, comma) = number;
        if (point == comma)
            _hasWholeNumbers = true;
        else if (_mark is null)
            InferMark(column, point, comma);

        var value = _mark == ',' ? comma : point;
        if (double.IsNaN(value))
        {
            throw sheet.CellError(
                column,
                $"{Quoted.Name(sheet[column])} does not fit the decimal {(_mark == ',' ? "comma" : "point")} "
                + $"of {_markSource}. Use one mark throughout.");
        }

        if (Math.Abs(value) > limit)
        {
            throw sheet.CellError(
                column, $"{Spelling.Shorten(sheet[column])} is past the limit of 1e12 in size. Use a larger unit.");
        }

        Add(value);
        return true;
    }

    /// <summary>All the numbers, with NaN for the missing ones.</summary>
    /// <param name="areCounts">Whether they are known to be whole, so that an ambiguous mark groups thousands.</param>
    public Memory<double> Finish(bool areCounts = false)
    {
        var values = MemoryMarshal.AsMemory(_values.WrittenMemory);
        if (_mark == ',')
            _ambiguous.ForEach(cell => values.Span[cell.Index] = cell.Comma);
        if (_mark is not null || _ambiguous.Count == 0)
            return values;

        // A point is taken for the decimal mark, unless semicolons or whole numbers suggest that it groups thousands.
        var (line, column, text) = _ambiguousExample;
        if (text.Contains('.') && (sheet.Separator == ',' || (sheet.Separator != ';' && !_hasWholeNumbers)))
            return values;
        if (!areCounts)
        {
            throw sheet.Error(
                line,
                column,
                $"'{text}' may hold decimals or thousands, and no other cell shows which. "
                + "Give --decimal point or --decimal comma.");
        }

        _ambiguous.ForEach(cell => values.Span[cell.Index] = double.MaxMagnitude(values.Span[cell.Index], cell.Comma));
        return values;
    }

    // A cell with one valid reading shows the mark. A cell with two is kept for later.
    private void InferMark(int column, double point, double comma)
    {
        var text = sheet[column];
        if (double.IsNaN(point) || double.IsNaN(comma))
        {
            _mark = double.IsNaN(comma) ? '.' : ',';
            _markSource = $"{Quoted.Name(text)} on {sheet.LineName(sheet.Line)}";
            return;
        }

        // The example is the first cell with a comma if there is one, since a comma is never guessed at.
        if (_ambiguous.Count == 0 || (text.Contains(',') && !_ambiguousExample.Text.Contains(',')))
            _ambiguousExample = (sheet.Line, column, text);
        _ambiguous.Add((Count, comma));
    }

    private void Add(double value)
    {
        _values.GetSpan(1)[0] = value;
        _values.Advance(1);
    }
}
