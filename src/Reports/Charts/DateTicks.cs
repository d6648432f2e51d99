namespace PsOrleans.Reports;

/// <summary>Round dates for an axis that runs in seconds since 1970.</summary>
internal static class DateTicks
{
    private const double Minute = 60;
    private const double Hour = 60 * Minute;
    private const double Day = 24 * Hour;
    private const double Month = 30.44 * Day;
    private const int MonthsPerYear = 12;

    // 5 January 1970 was a Monday.
    private const double FirstMonday = 4 * Day;

    private static readonly double[] SecondSteps =
    [
        1, 5, 15, 30, Minute, 5 * Minute, 15 * Minute, 30 * Minute,
        Hour, 3 * Hour, 6 * Hour, 12 * Hour, Day, 2 * Day, 7 * Day, 14 * Day,
    ];

    private static readonly int[] MonthSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24_000];

    public static DateTime ToDate(double seconds) =>
        DateTime.UnixEpoch.AddSeconds(Math.Clamp(seconds, SecondsOf(DateTime.MinValue), SecondsOf(DateTime.MaxValue.Date)));

    public static IEnumerable<(double At, string Label)> Between(double from, double to, int maxTicks)
    {
        var minStep = (to - from) / maxTicks;
        return Array.Find(SecondSteps, step => step >= minStep) is > 0 and var seconds
            ? EverySeconds(from, to, seconds)
            : EveryMonths(from, to, MonthSteps.FirstOrDefault(months => months * Month >= minStep, MonthSteps[^1]));
    }

    private static double SecondsOf(DateTime date) => (date - DateTime.UnixEpoch).TotalSeconds;

    private static IEnumerable<(double, string)> EverySeconds(double from, double to, double step)
    {
        for (var at = FirstMonday + (step * Math.Ceiling((from - FirstMonday) / step)); at <= to; at += step)
        {
            var timeFormat = step < Minute ? "HH:mm:ss" : "HH:mm";
            yield return (at, ToDate(at).ToString(at % Day == 0 ? "d MMM" : timeFormat, null));
        }
    }

    // Months count from the year 0, so that steps of a quarter or a decade start where a calendar has them.
    private static IEnumerable<(double, string)> EveryMonths(double from, double to, int step)
    {
        for (var month = MonthsPerYear * ToDate(from).Year; month < MonthsPerYear * (ToDate(to).Year + 1); month++)
        {
            var date = new DateTime(month / MonthsPerYear, 1 + (month % MonthsPerYear), 1, 0, 0, 0, DateTimeKind.Utc);
            var at = SecondsOf(date);
            if (month % step == 0 && at >= from && at <= to)
                yield return (at, date.ToString(step < MonthsPerYear ? "MMM yyyy" : "yyyy", null));
        }
    }
}
