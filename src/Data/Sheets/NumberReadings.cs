using System.Globalization;
using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>The two values that a cell such as 1,234 may have. Each is NaN where the cell is then not a number.</summary>
/// <param name="Point">Its value if the decimal mark is a point.</param>
/// <param name="Comma">Its value if the decimal mark is a comma.</param>
internal readonly partial record struct NumberReadings(double Point, double Comma)
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly Dictionary<string, double> Words =
        new(StringComparer.OrdinalIgnoreCase) { ["true"] = 1, ["false"] = 0, ["yes"] = 1, ["no"] = 0 };

    public bool IsNumber => !double.IsNaN(Larger);

    public double Larger => double.MaxNumber(Point, Comma);

    /// <summary>The larger reading that is a whole number, or else NaN. So a count of 1.000 is a thousand.</summary>
    public double Whole =>
        double.MaxNumber(double.IsInteger(Point) ? Point : double.NaN, double.IsInteger(Comma) ? Comma : double.NaN);

    /// <summary>A whole number if either reading is one, and otherwise the first that is a number.</summary>
    public double Likeliest
    {
        get
        {
            if (!double.IsNaN(Whole))
                return Whole;
            return double.IsNaN(Point) ? Comma : Point;
        }
    }

    public static NumberReadings Of(SheetCell cell) => cell.Number is { } value ? new(value, value) : Of(cell.Text);

    public static NumberReadings Of(string cell)
    {
        if (cell is [.., >= '0' and <= '9'] && double.TryParse(cell, Plain, CultureInfo.InvariantCulture, out var value))
        {
            var point = cell.IndexOf('.');
            if (point < 0)
                return new(value, value);
            var mayGroupThousands = point == cell.Length - ".000".Length && cell[0] != '0';
            if (!mayGroupThousands)
                return new(value, double.NaN);
        }

        return Words.TryGetValue(cell, out value) ? new(value, value) : ReadFormatted(cell);
    }

    // Groups of digits, currency signs, percentages and accountants' brackets, as spreadsheets show them.
    private static NumberReadings ReadFormatted(string cell)
    {
        if (Formatted().Match(cell.Replace('−', '-')) is not { Success: true } match)
            return new(double.NaN, double.NaN);
        var sign = match.Groups["minus"].Success ? "-" : "";
        var exponent = match.Groups["percent"].Success ? "e-2" : match.Groups["exponent"].Value;
        var digits = match.Groups["digits"].Value;
        return new(Read(WithPoint(), '.'), Read(WithComma(), ','));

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
