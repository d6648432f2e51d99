using System.Buffers;
using System.Globalization;

namespace PsOrleans.Data;

/// <summary>Keeps a user's text text in a CSV file, which a spreadsheet may open.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\t\r\n");

    /// <summary>
    /// The text as a cell. It is quoted also for the separators of other locales, whose spreadsheets would start a cell there.
    /// </summary>
    public static string Cell(string text)
    {
        var guarded = NeedsApostrophe(text) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(Separators) || text != text.Trim() ? $"\"{guarded.Replace("\"", "\"\"")}\"" : guarded;
    }

    /// <summary>The text of a cell that was read, without the apostrophe that <see cref="Cell"/> adds.</summary>
    public static string Unguarded(string cell) => cell is ['\'', ..] && NeedsApostrophe(cell[1..]) ? cell[1..] : cell;

    // A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
    private static bool NeedsApostrophe(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !(double.TryParse(text, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number));
}
