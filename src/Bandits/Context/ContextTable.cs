using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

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

    /// <summary>Where each row ends in <see cref="Numbers"/>.</summary>
    public ReadOnlySpan<int> Ends => CollectionsMarshal.AsSpan(_ends);

    public ReadOnlySpan<double> this[int row] => Numbers[(row == 0 ? 0 : _ends[row - 1]).._ends[row]];

    /// <param name="arms">The arms' names.</param>
    /// <param name="contexts">Each row's context.</param>
    /// <param name="features">For each row, an object of features under the name of each arm that has any.</param>
    /// <exception cref="BadInputException">A value is not valid, or features are for an unknown arm.</exception>
    public static ContextTable Encode(
        IReadOnlyList<string> arms, IReadOnlyList<JsonObject?> contexts, IReadOnlyList<JsonObject?>? features)
    {
        var indexes = arms.Index().ToDictionary(arm => arm.Item, arm => arm.Index);
        var table = new ContextTable();
        var writer = new ContextWriter();
        for (var row = 0; row < contexts.Count; row++)
        {
            var contextAt = new Field("contexts")[row];
            var featuresAt = new Field("features")[row];
            writer.Start();
            writer.Add(contexts[row], contextAt);
            foreach (var (arm, values) in features?[row] ?? [])
            {
                featuresAt[arm].Require(indexes.TryGetValue(arm, out var index), "the table has no such arm.");
                featuresAt[arm].Require(values is null or JsonObject, """give an object, such as {"topic": "sport"}.""");
                writer.StartArm(index, arm);
                writer.Add(values?.AsObject(), featuresAt[arm]);
            }

            writer.CheckPairs(contextAt, index => featuresAt[arms[index]]);
            table.Add(writer.Written);
        }

        return table;
    }

    /// <summary>Reads what <see cref="Pack"/> wrote.</summary>
    public static ContextTable Unpack(ReadOnlySpan<double> packed)
    {
        var table = new ContextTable();
        while (!packed.IsEmpty)
        {
            var length = (int)packed[0];
            table.Add(packed.Slice(1, length));
            packed = packed[(1 + length)..];
        }

        return table;
    }

    /// <summary>All rows, each after its length. Clusters store this layout.</summary>
    public double[] Pack()
    {
        var packed = new double[Rows + _numbers.Count];
        var end = 0;
        for (var row = 0; row < Rows; row++)
        {
            packed[end] = this[row].Length;
            this[row].CopyTo(packed.AsSpan(end + 1));
            end += 1 + this[row].Length;
        }

        return packed;
    }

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
