using System.Globalization;

namespace PsOrleans.Bandits;

/// <summary>Writes numbers for people.</summary>
internal static class Numbers
{
    // An interval this much smaller than the largest mean is rounding error.
    private const double RelativeRounding = 1e-13;

    // A number that needs more decimals than this is written with an exponent.
    private const int MaxDecimals = 12;

    private const double Minute = 60;
    private const double Hour = 60 * Minute;
    private const double Day = 24 * Hour;
    public static string Count(double count, string thing) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {thing}{(count == 1 ? "" : "s")}");

    /// <summary>A positive number to three figures, or to its last whole digit.</summary>
    public static string Rough(double value) => value.ToString(value >= 100 ? "N0" : "G3", CultureInfo.InvariantCulture);

    /// <summary>Rounds to the fourth figure of a size, and to no less than whole numbers.</summary>
    public static double Round(double value, double size) => size switch
    {
        >= 1e3 => Math.Round(value),
        >= 1e-11 => Math.Round(value, 3 - (int)Math.Floor(Math.Log10(size))),
        _ => value,
    };

    /// <summary>A probability as a percentage, which is never rounded to a certainty.</summary>
    public static string Probability(double probability) => probability switch
    {
        > 0.99 => "over 99%",
        < 0.01 => "under 1%",
        _ => string.Create(CultureInfo.InvariantCulture, $"{Math.Floor(100 * probability)}%"),
    };

    public static string Duration(double seconds) => seconds switch
    {
        < 2 * Minute => $"{Rough(seconds)} s",
        < 2 * Hour => $"{Rough(seconds / Minute)} min",
        < 2 * Day => $"{Rough(seconds / Hour)} h",
        _ => $"{Rough(seconds / Day)} days",
    };

    /// <summary>
    /// "mean ± half-width" for each, to the digits that show the widest interval to one or two figures. An interval that would
    /// then round to 0 gets the digits that it needs.
    /// </summary>
    /// <param name="estimates">The estimates.</param>
    /// <param name="standardErrors">An interval's half-width, in standard errors.</param>
    public static IReadOnlyList<string> Column(IReadOnlyList<Estimate> estimates, double standardErrors)
    {
        var largest = estimates.Max(estimate => Math.Abs(estimate.Mean));
        var widest = estimates.Max(estimate => standardErrors * estimate.Se);
        var roundingError = RelativeRounding * largest;
        var decimals = widest > roundingError ? Decimals(widest / 3) : DecimalsWithoutInterval(largest);
        return [.. estimates.Select(each => Show(each.Mean, standardErrors * each.Se))];

        string Show(double mean, double halfWidth)
        {
            if (double.IsNaN(halfWidth))
                return Fixed(mean, decimals);

            var roundsToZero = halfWidth > roundingError && halfWidth < Math.Pow(10, -decimals) / 2;
            var shown = roundsToZero ? Decimals(halfWidth) : decimals;
            return $"{Fixed(mean, shown)} ± {Fixed(halfWidth, shown)}";
        }
    }

    // Four or five figures of the largest mean.
    private static int DecimalsWithoutInterval(double largest) => largest > 0 ? Decimals(largest / 3000) : 3;

    private static int Decimals(double unit) => Math.Max(0, -(int)Math.Floor(Math.Log10(unit)));

    // Adding 0 turns −0 into 0.
    private static string Fixed(double value, int decimals) => decimals > MaxDecimals
        ? value.ToString("0.###e0", CultureInfo.InvariantCulture)
        : (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
}
