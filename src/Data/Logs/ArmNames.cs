using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Numbers the arms that a sheet names row by row, in the order of their first appearance.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="column">The column that errors name.</param>
internal sealed class ArmNames(Sheet sheet, int column)
{
    private readonly Dictionary<string, int> _ids = [];
    private readonly List<string> _names = [];

    public int Count => _names.Count;

    public IReadOnlyList<string> Names => _names;

    /// <summary>The current row's arm, or null if it is missing.</summary>
    public static string? Read(Sheet sheet, int column) =>
        CsvText.StripApostrophe(sheet[column]) is var name and not ("" or "N/A" or "#N/A" or "NaN" or "NULL" or "null") ? name : null;

    public int GetOrAdd(string name)
    {
        if (_ids.TryGetValue(name, out var id))
            return id;
        try
        {
            default(Field).RequireName(name);
            default(Field).RequireAtMost(Count + 1, Limits.Arms, "arms or more");
        }
        catch (BadInputException error)
        {
            throw sheet.Error(sheet.Line, column, error.Problem);
        }

        _ids.Add(name, Count);
        _names.Add(name);
        return Count - 1;
    }

    /// <summary>The names with numbers first, in an order that does not depend on the rows', and each id's index among them.</summary>
    public (List<string> Names, int[] IndexById) Sort()
    {
        var sorted = _names.OrderBy(name => name.All(char.IsAsciiDigit) ? name.Length : int.MaxValue)
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToList();
        var indexById = new int[Count];
        foreach (var (index, name) in sorted.Index())
            indexById[_ids[name]] = index;
        return (sorted, indexById);
    }

    public void ReportSuspiciousNames(Action<string> notice)
    {
        static string Plain(string name) => Spelling.Fold(name.EndsWith(".0", StringComparison.Ordinal) ? name[..^2] : name);
        var twins = _names.Where(name => name is not ['-', ..]).GroupBy(Plain).Where(group => group.Count() > 1).ToList();
        if (twins.Count > 0)
        {
            var others = twins.Count > 1 ? $" So do {Numbers.Count(twins.Count - 1, "more pair")}." : "";
            notice($"{sheet.Path}: {Quoted.List(twins[0].Take(1))} and {Quoted.List(twins[0].Skip(1).Take(1))} count as two arms.{others} "
                + "If they are one, spell them alike.");
        }

        if (_ids.ContainsKey("NA"))
            notice($"{sheet.Path}: 'NA' counts as an arm. If it marks rows with none, remove them.");
    }
}
