namespace PsOrleans.Serving;

/// <summary>What a silo's clock shows, in Unix milliseconds.</summary>
/// <param name="Now">The time.</param>
/// <param name="Running">The time without the steps that the clock has taken, to measure how long something has lasted.</param>
/// <param name="Proven">The time without recent steps forward, which may yet prove wrong. Data is deleted by this one.</param>
internal readonly record struct ClockReading(long Now, long Running, long Proven)
{
    /// <summary>Any clock but a <see cref="SteadyClock"/> is taken at its word.</summary>
    public static ClockReading Of(TimeProvider clock)
    {
        if (clock is SteadyClock steady)
            return steady.Read();
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        return new ClockReading(now, now, now);
    }
}
