namespace PsOrleans.Reports;

/// <summary>A table ready to show. Its first columns are text, and the others numbers.</summary>
internal sealed record TextTable(IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows, int TextColumns = 1)
{
    public TextTable Transposed()
    {
        var lines = Header.Select((label, column) => Rows.Select(row => row[column]).Prepend(label).ToList()).ToList();
        return new TextTable(lines[0], lines[1..]);
    }
}
