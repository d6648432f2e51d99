using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Keeps the rows that meet the conditions of <c>--where</c>.</summary>
internal sealed class RowFilter(Sheet sheet, IEnumerable<string> conditions)
{
    private const int MaxValuesInError = 10;

    private readonly Condition[] _conditions = [.. conditions.Select(text => Parse(sheet, text))];

    public bool IsEmpty => _conditions.Length == 0;

    public int Rejected { get; private set; }

    public bool Accepts(RowSource row)
    {
        foreach (var condition in _conditions)
        {
            var text = row[condition.Column].Text;
            if (text.Equals(condition.Value, StringComparison.OrdinalIgnoreCase))
            {
                condition.WasMet = true;
                continue;
            }

            if (condition.Others.Count <= MaxValuesInError)
                condition.Others.Add(text);
            Rejected++;
            return false;
        }

        return true;
    }

    /// <summary>Why no row was accepted, or null if there were no rows.</summary>
    public string? WhyNoRows() =>
        Array.Find(_conditions, condition => !condition.WasMet && condition.Others.Count > 0) is { } unmet
            ? $"--where leaves no row: none has {Quoted.Name(unmet.Value)} in column {sheet.Quote(unmet.Column)}. "
                + $"It has {Quoted.List(unmet.Others, MaxValuesInError)}."
            : null;

    private static Condition Parse(Sheet sheet, string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [var column, var value]
            ? new Condition(sheet.Require(column, "--where"), value)
            : throw new BadInputException("--where", $"{Quoted.Name(text)} is not a condition. Give COLUMN=VALUE.");

    private sealed record Condition(int Column, string Value)
    {
        public bool WasMet { get; set; }

        public HashSet<string> Others { get; } = [];
    }
}
