using System.Globalization;
using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>Reads one cell as a number, with no knowledge of the others.</summary>
internal static partial class SheetValue
{
    private static readonly HashSet<string> Missing = new(
        ["", "NA", "N/A", "#N/A", "<NA>", "n.a.", "NaN", "null", "none", "\\N", "-", "–", "—", "."],
        StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> Totals =
        new(["total", "totals", "grand total", "sum", "mean", "average"], StringComparer.OrdinalIgnoreCase);

    private static readonly Dictionary<string, double> Words =
        new(StringComparer.OrdinalIgnoreCase) { ["true"] = 1, ["false"] = 0, ["yes"] = 1, ["no"] = 0 };

    public static bool IsMissing(string cell) => cell is [] or [< '0' or > '9', ..] && Missing.Contains(cell);

    /// <summary>Whether a cell names a spreadsheet's row or column of totals.</summary>
    public static bool IsTotal(string cell) => cell.Length <= 11 && Totals.Contains(cell);

    public static bool IsNumber(string cell) => Number(cell) is not (double.NaN, double.NaN);

    /// <summary>The cell's value if the decimal mark is a point, and if it is a comma. NaN where it is then no number.</summary>
    public static (double Point, double Comma) Number(string cell)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (cell is [.., >= '0' and <= '9'] && double.TryParse(cell, Plain, CultureInfo.InvariantCulture, out var value))
        {
            var point = cell.IndexOf('.');
            if (point < 0)
                return (value, value);
            if (point != cell.Length - 4 || cell[0] == '0')
                return (value, double.NaN);
        }

        if (Words.TryGetValue(cell, out value))
            return (value, value);

        // Currency signs, percentages and accountants' brackets, as spreadsheets show them.
        if (Dressed().Match(cell.Replace('−', '-')) is not { Success: true } match)
            return (double.NaN, double.NaN);
        var sign = match.Groups["minus"].Success ? "-" : "";
        var exponent = match.Groups["percent"].Success ? "e-2" : match.Groups["exponent"].Value;
        var digits = match.Groups["digits"].Value;
        return (Read(WithPoint(), '.'), Read(WithComma(), ','));

        double Read(Regex form, char mark) =>
            form.IsMatch(digits)
                ? double.Parse(
                    $"{sign}{string.Concat(digits.Where(c => char.IsAsciiDigit(c) || c == mark)).Replace(mark, '.')}{exponent}",
                    Plain,
                    CultureInfo.InvariantCulture)
                : double.NaN;
    }

    [GeneratedRegex("""
        ^(?: (?<minus>\()(?=.*\)$) | (?!.*\)$) (?:\+ | (?<minus>-) | \p{Sc}\s?(?<minus>-))? ) (?:\p{Sc}\s?)?
        (?<digits>[0-9.,](?:[0-9.,'’\s]{0,60}[0-9.,])?) (?: (?<exponent>[eE][+-]?[0-9]+) | \s?(?<percent>%) | \s?\p{Sc} )? \)?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Dressed();

    // Digits group in threes, or in India in twos above the thousands.
    [GeneratedRegex(@"^(([0-9]+|[1-9][0-9]{0,2}([,'’\s][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?|\.[0-9]+)$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^(([0-9]+|[1-9][0-9]{0,2}([.'’\s][0-9]{3})+)(,[0-9]+)?|,[0-9]+)$")]
    private static partial Regex WithComma();
}
