namespace PsOrleans.Serving;

/// <summary>
/// A silo's time. It runs by the machine's monotonic clock, and is kept in line with a reference: the database's clock. It
/// follows a jump of the reference only once that has lasted, since a wrong time closes windows and deletes data for good.
/// Times are in milliseconds.
/// </summary>
internal sealed class SteadyClock : TimeProvider
{
    /// <summary>How long a jump must last before it is followed. It is what ntpd waits too.</summary>
    public const long Patience = 5 * TimeSpan.MillisecondsPerMinute;

    /// <summary>How long it must then last before data is deleted by it: a night, in which nobody may notice.</summary>
    public const long ProofTime = 12 * TimeSpan.MillisecondsPerHour;

    /// <summary>A running silo stores its state well within this time, so an older one was left by a silo that stopped.</summary>
    public const long MaxStateAge = TimeSpan.MillisecondsPerMinute;

    // A smaller difference is no jump. Each comparison takes a little of it away.
    private const long Tolerance = 2000;
    private const long MaxSlew = 50;

    private readonly Func<long> _uptime;
    private volatile ClockState _state;

    /// <param name="uptime">The machine's monotonic clock.</param>
    /// <param name="boot">Names that clock, if another process could read the same one.</param>
    /// <param name="reference">The reference's time.</param>
    /// <param name="stored">What a silo stored last, if any has.</param>
    public SteadyClock(Func<long> uptime, string? boot, long reference, ClockState? stored)
    {
        _uptime = uptime;
        var now = uptime();
        _state = Resume(stored ?? new ClockState { Time = reference }, boot, now, reference) with { Boot = boot, Uptime = now };
        Compare(() => reference);
    }

    public ClockState State => _state;

    public ClockReading Read()
    {
        var state = _state;
        var now = state.Time + _uptime() - state.Uptime;
        return new ClockReading(now, now - state.Stepped, now - state.Unproven);
    }

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.FromUnixTimeMilliseconds(Read().Now);

    /// <summary>Reads the reference, and moves toward it. Call it about once a second, one caller at a time.</summary>
    public void Compare(Func<long> readReference)
    {
        var last = _state;
        var asked = Read().Now;
        var reference = readReference();
        var uptime = _uptime();
        var now = last.Time + uptime - last.Uptime;

        // The reference was read at some moment between the question and the answer.
        var difference = reference - Math.Clamp(reference, asked, now);
        var isSameJump = Math.Abs(difference - last.Difference) <= Tolerance;
        var state = last with
        {
            Uptime = uptime,
            Time = now,
            Difference = difference,
            DiffersSince = Math.Abs(difference) <= Tolerance ? null : isSameJump ? last.DiffersSince ?? now : now,
            Unproven = now < last.ProvenAt ? last.Unproven : 0,
        };

        var undoesUnproven = difference < 0 && -difference <= state.Unproven + Tolerance;
        if (state.DiffersSince is not { } since)
            _state = Slew(state);
        else if (undoesUnproven || now - since >= Patience)
            _state = Step(state);
        else
            _state = state;
    }

    private static ClockState Slew(ClockState state)
    {
        var slew = Math.Clamp(state.Difference, -MaxSlew, MaxSlew);
        return state with { Time = state.Time + slew, Difference = state.Difference - slew };
    }

    private static ClockState Step(ClockState state) =>
        MoveUnproven(state, state.Difference) with { Stepped = state.Stepped + state.Difference };

    private static ClockState MoveUnproven(ClockState state, long distance) => state with
    {
        Time = state.Time + distance,
        Difference = 0,
        DiffersSince = null,
        Unproven = Math.Max(0, state.Unproven + distance),
        ProvenAt = state.Time + distance + ProofTime,
    };

    private static ClockState Resume(ClockState stored, string? boot, long uptime, long reference)
    {
        if (boot is not null && boot == stored.Boot && uptime >= stored.Uptime)
            return stored with { Time = stored.Time + uptime - stored.Uptime };

        var sinceStored = reference - (stored.Time + stored.Difference);
        if (sinceStored is >= -Tolerance and <= MaxStateAge)
            return stored with { Time = stored.Time + sinceStored };

        // Nothing tells a long outage from a wrong clock. Either way, time has not gone back.
        var earlier = reference < stored.ProvenAt ? stored : stored with { Unproven = 0 };
        return MoveUnproven(earlier, Math.Max(0, reference - stored.Time));
    }
}
