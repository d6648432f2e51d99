namespace PsOrleans.Data;

/// <summary>Reads dates that are written as plain numbers, and gives them in seconds since 1970.</summary>
internal static class NumericDates
{
    /// <summary>Numbers from this one up are seconds since 1970 (this is in 1973), or a finer unit, and not steps.</summary>
    public const double MinUnixTime = 1e8;

    // Unix times come in seconds, milliseconds, microseconds and nanoseconds.
    private const double UnitRatio = 1000;

    // A date of eight digits, such as 20240131.
    private const double MinCompactDate = 1e7;

    // A spreadsheet's serial dates count days from 1900. These limits are in 1927 and 2119.
    private const double MinSerialDate = 10_000;
    private const double MaxSerialDate = 80_000;
    private const double SerialDateOf1970 = 25_569;

    /// <summary>The dates, or null if the numbers only count steps.</summary>
    public static double[]? Read(List<double> numbers, bool mayBeSerial)
    {
        var lowest = numbers.Min();
        if (lowest >= MinUnixTime)
        {
            var unitsPerSecond = Math.Pow(UnitRatio, Math.Floor(Math.Log(lowest / MinUnixTime, UnitRatio)));
            return [.. numbers.Select(time => time / unitsPerSecond)];
        }

        if (lowest >= MinCompactDate)
        {
            double[] dates = [.. numbers.Select(FromCompact)];
            return dates.Contains(double.NaN) ? null : dates;
        }

        return mayBeSerial && IsSerial(lowest) && IsSerial(numbers.Max()) ? [.. numbers.Select(FromSerial)] : null;
    }

    public static bool IsSerial(double number) => number is >= MinSerialDate and < MaxSerialDate;

    public static double FromSerial(double number) => Math.Round((number - SerialDateOf1970) * TimeSpan.SecondsPerDay);

    private static double FromCompact(double number) => Dates.Read($"{number:0}T000000").DayFirst;
}
