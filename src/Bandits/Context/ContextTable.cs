using System.Runtime.InteropServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The contexts of a table's or a log's rows. Each row is an <see cref="EncodedContext"/>, whose arms are those that have
/// features in that row, by their indexes in the table or the log.
/// </summary>
internal sealed class ContextTable
{
    private readonly List<double> _numbers = [];
    private readonly List<int> _ends = [];

    public int Rows => _ends.Count;

    /// <summary>All rows, one after another.</summary>
    public ReadOnlySpan<double> Numbers => CollectionsMarshal.AsSpan(_numbers);

    public ReadOnlySpan<double> this[int row] => Numbers[(row == 0 ? 0 : _ends[row - 1]).._ends[row]];

    /// <summary>Adds what a <see cref="ContextWriter"/> wrote, as the last row.</summary>
    /// <exception cref="BadInputException">The table would be too large.</exception>
    public void Add(ReadOnlySpan<double> row)
    {
        // A value takes two numbers.
        new Field("context").RequireAtMost((_numbers.Count + row.Length) / 2, Limits.TableValues / 2, "values in all rows");
        _numbers.AddRange(row);
        _ends.Add(_numbers.Count);
    }

    /// <summary>A table of some of its rows, in the given order.</summary>
    public ContextTable Select(IEnumerable<int> rows)
    {
        var selected = new ContextTable();
        foreach (var row in rows)
            selected.Add(this[row]);
        return selected;
    }
}
