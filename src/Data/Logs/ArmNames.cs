using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Numbers the arms that a sheet names row by row, in the order of their first appearance.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="column">The column that errors name.</param>
internal sealed partial class ArmNames(Sheet sheet, int column)
{
    private readonly Dictionary<string, int> _ids = [];
    private readonly List<string> _names = [];

    public int Count => _names.Count;

    public IReadOnlyList<string> Names => _names;

    /// <summary>The current row's arm, or null if it is missing.</summary>
    public static string? Read(Sheet sheet, int column)
    {
        var name = CsvText.StripApostrophe(sheet[column]);
        return name is "" or "N/A" or "#N/A" or "NaN" or "NULL" or "null" ? null : name;
    }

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
            throw sheet.CellError(column, error.Problem);
        }

        _ids.Add(name, Count);
        _names.Add(name);
        return Count - 1;
    }

    /// <summary>
    /// The names with numbers first, in an order that does not depend on the rows', and each id's index among them.
    /// </summary>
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

    public void ReportSuspiciousNames()
    {
        var withAccents = _names.Where(name => SeparateAccent().IsMatch(name)).Select(WithoutAccents).ToHashSet();
        var lookalikes = _names.GroupBy(name => withAccents.Contains(WithoutAccents(name)) ? WithoutAccents(name) : Plain(name))
            .Where(group => group.Count() > 1)
            .ToList();
        if (lookalikes.Count > 0)
        {
            var others = lookalikes.Count > 1 ? $" So do {Numbers.Count(lookalikes.Count - 1, "more pair")}." : "";
            var pair = string.Join(" and ", lookalikes[0].Take(2).Select(Quoted.Name));
            sheet.Notice($"{pair} count as two arms.{others} If they are one, spell them the same.");
        }

        if (_ids.ContainsKey("NA"))
            sheet.Notice("'NA' counts as an arm. If it marks rows with none, remove them.");
    }

    // Without case, word separators, a last full stop, a last .0 and the full-width forms of letters. A minus sign stays.
    private static string Plain(string name)
    {
        const int FullWidthOffset = 'Ａ' - 'A';
        static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - FullWidthOffset) : letter;
        var narrow = string.Concat(name.Select(Narrow));
        var trimmed = narrow.EndsWith(".0", StringComparison.Ordinal) ? narrow[..^2] : narrow.TrimEnd('.');
        return (trimmed is ['-', ..] ? "-" : "") + Spelling.Fold(trimmed);
    }

    // An accent may be part of its letter or follow it, and the two look alike.
    private static string WithoutAccents(string name) => AccentedLetter().Replace(name, "?");

    [GeneratedRegex(@"\p{IsCombiningDiacriticalMarks}")]
    private static partial Regex SeparateAccent();

    [GeneratedRegex(@".\p{IsCombiningDiacriticalMarks}+|[\u00C0-\u024F]")]
    private static partial Regex AccentedLetter();
}
