using System.Buffers;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Collects a sheet's numbers, which share one decimal mark. A cell such as 1,234 reads in two ways, so it waits until
/// another cell shows the mark.
/// </summary>
internal sealed class NumberList(Sheet sheet, char? decimalMark)
{
    private readonly ArrayBufferWriter<double> _values = new();
    private readonly List<(int Index, double Comma)> _undecided = [];
    private (int Line, int Column, string Text) _firstUndecided;
    private char? _mark = decimalMark;
    private string _evidence = "--decimal";
    private bool _hasWholeNumbers;

    public int Count => _values.WrittenCount;

    public void AddMissing() => Add(double.NaN);

    /// <summary>Adds a cell of the current row, or returns false if it is no number.</summary>
    public bool TryAdd(int column)
    {
        var text = sheet[column];
        var (point, comma) = SheetValue.Number(text);
        if (double.IsNaN(point) && double.IsNaN(comma))
            return false;

        if (point == comma)
        {
            _hasWholeNumbers = true;
        }
        else if (_mark is null && (double.IsNaN(point) || double.IsNaN(comma)))
        {
            (_mark, _evidence) = (double.IsNaN(comma) ? '.' : ',', $"'{Spelling.Shorten(text)}' on line {sheet.Line}");
        }
        else if (_mark is null)
        {
            _firstUndecided =
                _undecided.Count == 0 || text.Contains(',') && !_firstUndecided.Text.Contains(',')
                    ? (sheet.Line, column, text)
                    : _firstUndecided;
            _undecided.Add((Count, comma));
        }

        var value = _mark == ',' ? comma : point;
        if (!(Math.Abs(value) <= Limits.Reward))
        {
            throw sheet.Error(
                sheet.Line,
                column,
                double.IsNaN(value)
                    ? $"'{Spelling.Shorten(text)}' does not fit the decimal {(_mark == ',' ? "comma" : "point")} of {_evidence}. "
                        + "Use one mark throughout."
                    : $"{Spelling.Shorten(text)} is past the limit of 1e12 in size. Use a larger unit.");
        }

        Add(value);
        return true;
    }

    /// <summary>All the numbers, with NaN for the missing ones.</summary>
    public Memory<double> Finish()
    {
        var values = MemoryMarshal.AsMemory(_values.WrittenMemory);
        if (_mark == ',')
            _undecided.ForEach(cell => values.Span[cell.Index] = cell.Comma);
        if (_mark is not null || _undecided.Count == 0)
            return values;

        // A point is the decimal mark unless the file looks like one from where it marks thousands.
        var (line, column, text) = _firstUndecided;
        return text.Contains('.') && (sheet.Separator == ',' || (sheet.Separator != ';' && !_hasWholeNumbers))
            ? values
            : throw sheet.Error(
                line,
                column,
                $"'{text}' may hold decimals or thousands, and no other cell shows which. "
                + "Give --decimal point or --decimal comma.");
    }

    private void Add(double value)
    {
        if (Count == Limits.TableValues)
            throw sheet.Error(sheet.Line, "the file has more values than the limit of 100,000,000. Use fewer rows or columns.");
        _values.GetSpan(1)[0] = value;
        _values.Advance(1);
    }
}
