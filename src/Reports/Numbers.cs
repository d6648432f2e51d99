using System.Globalization;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Writes numbers for people.</summary>
internal static class Numbers
{
    public static string Count(double count, string thing) => string.Create(CultureInfo.InvariantCulture, $"{count:N0} {thing}{(count == 1 ? "" : "s")}");

    /// <summary>A positive number to three figures, or to its last whole digit.</summary>
    public static string Rough(double value) => value.ToString(value >= 100 ? "N0" : "G3", CultureInfo.InvariantCulture);

    public static string Duration(double seconds) => seconds switch
    {
        < 120 => $"{Rough(seconds)} s",
        < 2 * 3600 => $"{Rough(seconds / 60)} min",
        < 48 * 3600 => $"{Rough(seconds / 3600)} h",
        _ => $"{Rough(seconds / 86400)} days",
    };

    /// <summary>"mean ± reach" for each, to the digits that show the widest interval to one or two figures.</summary>
    /// <param name="estimates">The estimates.</param>
    /// <param name="reach">How many standard errors an interval reaches.</param>
    public static IReadOnlyList<string> Column(IReadOnlyList<Estimate> estimates, double reach)
    {
        var largest = estimates.Max(estimate => Math.Abs(estimate.Mean));
        var widest = estimates.Max(estimate => reach * estimate.Se);
        var unit = widest > 1e-9 * largest ? widest : largest > 0 ? largest / 1000 : 0.01;
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(unit / 3)));
        string Show(double value) => decimals > 12
            ? value.ToString("0.###e0", CultureInfo.InvariantCulture)
            : (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
        string Interval(double half) => double.IsNaN(half) ? ""
            : half > 1e-12 * largest && decimals <= 12 && Math.Round(half, decimals) == 0 ? $" ± {half.ToString("0e0", CultureInfo.InvariantCulture)}"
            : $" ± {Show(half)}";
        return [.. estimates.Select(each => Show(each.Mean) + Interval(reach * each.Se))];
    }
}
