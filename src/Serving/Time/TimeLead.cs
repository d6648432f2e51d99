using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// Keeps time for an agent that is ahead of the clock, because the clock was once wrong. A journal's times cannot go back, and if
/// they stood still no window would close. So the agent's time runs on, a little slowly, until the clock has caught up.
/// </summary>
/// <param name="Time">The agent's time when it was found to be ahead.</param>
/// <param name="Running">The clock's <see cref="ClockReading.Running"/> time then.</param>
internal sealed record TimeLead(
    [property: JsonPropertyName("time")] long Time,
    [property: JsonPropertyName("running")] long Running)
{
    // An agent that is less far ahead, as one from another silo may be, just waits.
    private const long Tolerance = 1000;
    private const double Pace = 0.9;

    /// <summary>The lead that an agent at this time has from now on, or null if it goes by the clock.</summary>
    public static TimeLead? Next(TimeLead? lead, long agentTime, ClockReading clock)
    {
        var time = Math.Max(clock.Now, lead?.TimeAt(clock) ?? long.MinValue);
        if (agentTime - time > Tolerance)
            return new TimeLead(agentTime, clock.Running);
        return time > clock.Now ? lead : null;
    }

    public long TimeAt(ClockReading clock) => Time + (long)(Pace * (clock.Running - Running));
}
