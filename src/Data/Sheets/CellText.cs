using System.Globalization;
using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>Reads one cell as a number, with no knowledge of the others.</summary>
internal static partial class SheetValue
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly HashSet<string> Missing = new(
        ["", "NA", "N/A", "#N/A", "<NA>", "n.a.", "NaN", "null", "none", "\\N", "-", "--", "–", "—", "."],
        StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> Totals =
        new(["total", "totals", "grand total", "sum", "mean", "average"], StringComparer.OrdinalIgnoreCase);

    private static readonly int MaxTotalLength = Totals.Max(word => word.Length);

    private static readonly Dictionary<string, double> Words =
        new(StringComparer.OrdinalIgnoreCase) { ["true"] = 1, ["false"] = 0, ["yes"] = 1, ["no"] = 0 };

    public static bool IsMissing(string cell) => cell is [] or [< '0' or > '9', ..] && Missing.Contains(cell);

    /// <summary>Whether a cell names a spreadsheet's row or column of totals.</summary>
    public static bool IsTotal(string cell) => cell.Length <= MaxTotalLength && Totals.Contains(cell);

    /// <summary>Whether a cell heads a row of totals, which an export may qualify, as in "Total: Account".</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="orAverage">Whether words such as "mean" count too.</param>
    public static bool NamesTotal(string cell, bool orAverage = true) =>
        cell.StartsWith("total:", StringComparison.OrdinalIgnoreCase)
        || (IsTotal(cell) && (orAverage || cell.Contains("total", StringComparison.OrdinalIgnoreCase)));

    public static bool IsNumber(string cell) => Number(cell) is not (double.NaN, double.NaN);

    /// <summary>Of a cell's two readings, the larger one that is whole, or else NaN. So a count of 1.000 is a thousand.</summary>
    public static double Whole((double Point, double Comma) number) => double.MaxNumber(
        double.IsInteger(number.Point) ? number.Point : double.NaN,
        double.IsInteger(number.Comma) ? number.Comma : double.NaN);

    /// <summary>As for text, unless the cell is stored as a number.</summary>
    public static (double Point, double Comma) Number(SheetCell cell) =>
        cell.Number is { } value ? (value, value) : Number(cell.Text);

    /// <summary>The cell's value if the decimal mark is a point, and if it is a comma. NaN where it is then no number.</summary>
    public static (double Point, double Comma) Number(string cell)
    {
        if (cell is [.., >= '0' and <= '9'] && double.TryParse(cell, Plain, CultureInfo.InvariantCulture, out var value))
        {
            var point = cell.IndexOf('.');
            if (point < 0)
                return (value, value);
            var mayGroupThousands = point == cell.Length - ".000".Length && cell[0] != '0';
            if (!mayGroupThousands)
                return (value, double.NaN);
        }

        return Words.TryGetValue(cell, out value) ? (value, value) : ReadFormatted(cell);
    }

    // Groups of digits, currency signs, percentages and accountants' brackets, as spreadsheets show them.
    private static (double Point, double Comma) ReadFormatted(string cell)
    {
        if (Formatted().Match(cell.Replace('−', '-')) is not { Success: true } match)
            return (double.NaN, double.NaN);
        var sign = match.Groups["minus"].Success ? "-" : "";
        var exponent = match.Groups["percent"].Success ? "e-2" : match.Groups["exponent"].Value;
        var digits = match.Groups["digits"].Value;
        return (Read(WithPoint(), '.'), Read(WithComma(), ','));

        double Read(Regex form, char mark)
        {
            if (!form.IsMatch(digits))
                return double.NaN;
            var ungrouped = string.Concat(digits.Where(letter => char.IsAsciiDigit(letter) || letter == mark));
            return double.Parse($"{sign}{ungrouped.Replace(mark, '.')}{exponent}", Plain, CultureInfo.InvariantCulture);
        }
    }

    [GeneratedRegex("""
        ^(?: (?<minus>\()(?=.*\)$) | (?!.*\)$) (?:\+ | (?<minus>-) | \p{Sc}\s?(?<minus>-))? ) (?:\p{Sc}\s?)?
        (?<digits>[0-9.,](?:[0-9.,'’\s]{0,60}[0-9.,])?) (?: (?<exponent>[eE][+-]?[0-9]+) | \s?(?<percent>%) | \s?\p{Sc} )? \)?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Formatted();

    // Digits group in threes, or in India in twos above the thousands.
    [GeneratedRegex(@"^(([0-9]+|[1-9][0-9]{0,2}([,'’\s][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?|\.[0-9]+)$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^(([0-9]+|[1-9][0-9]{0,2}([.'’\s][0-9]{3})+)(,[0-9]+)?|,[0-9]+)$")]
    private static partial Regex WithComma();
}
