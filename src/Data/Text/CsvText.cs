using System.Buffers;
using System.Globalization;

namespace PsOrleans.Data;

/// <summary>Escapes a user's text for a CSV file, so that no spreadsheet splits it or runs it as a formula.</summary>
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
    public static string StripApostrophe(string cell) =>
        cell is ['\'', ..] && NeedsApostrophe(cell[1..]) ? cell[1..] : cell;

    // A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
    private static bool NeedsApostrophe(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !(double.TryParse(text, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number));
}
