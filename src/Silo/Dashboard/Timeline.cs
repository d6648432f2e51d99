using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>The horizontal axis of an agent's charts: dates in Unix seconds, or else a count of its decisions.</summary>
internal sealed class Timeline
{
    private const int MaxIntervals = 4;

    // Only the longest periods that fit are offered, since shorter ones would hold too few samples.
    private const int MaxPeriods = 2;

    // The present adds two samples, which always have dates. Charts by date need some stored ones as well.
    private const int MinDatedSamples = 4;

    private const int Minute = 60;
    private const int Hour = 60 * Minute;
    private const int Day = 24 * Hour;

    private static readonly double[] TickSteps =
        [1, 5, 15, 30, Minute, 5 * Minute, 15 * Minute, Hour, 3 * Hour, 6 * Hour, 12 * Hour, Day, 2 * Day, 7 * Day];

    private static readonly Period[] Durations =
    [
        new("month", "30 days", _ => 30 * Day),
        new("week", "week", _ => 7 * Day),
        new("day", "day", _ => Day),
        new("hour", "hour", _ => Hour),
        new("minute", "minute", _ => Minute),
    ];

    private static readonly Period[] Fractions =
        [new("tenth", "tenth", whole => whole / 10), new("hundredth", "hundredth", whole => whole / 100)];

    private readonly AgentQuery _query;
    private readonly bool _isWallClock;
    private readonly bool _hasDates;
    private readonly double _wholeLength;

    public Timeline(AgentHistory history, AgentQuery query)
    {
        _query = query;
        _isWallClock = history.Clock == Clock.Wall;
        var dated = Array.FindAll(history.Samples, sample => _isWallClock || sample.WallTime is not null);
        _hasDates = dated.Length >= Math.Min(MinDatedSamples, history.Samples.Length);
        IsByDate = _isWallClock || (_hasDates && !query.IsByDecision);
        Samples = IsByDate ? dated : history.Samples;
        OmitsUndated = Samples.Length < history.Samples.Length;

        var end = At(Samples[^1]);
        _wholeLength = end - At(Samples[0]);
        var period = Durations.Concat(Fractions).FirstOrDefault(period => period.Query == query.Last);
        var start = end - Math.Max(1, period?.Length(_wholeLength) ?? _wholeLength);
        var axis = IsByDate ? DateAxis(start, end) : new Axis(start, end);
        Axis = axis with { Ticks = [.. axis.Ticks.Where(double.IsInteger)] };
    }

    public bool IsByDate { get; }

    /// <summary>Whether it leaves out samples that the first release stored, which have no dates.</summary>
    public bool OmitsUndated { get; }

    public BeliefSample[] Samples { get; }

    public Axis Axis { get; }

    public string Caption => IsByDate ? $"to {DateTime.UnixEpoch.AddSeconds(Axis.High):d MMM yyyy, HH:mm} UTC" : "by decision";

    public double At(BeliefSample sample) =>
        IsByDate && !_isWallClock ? (double)sample.WallTime!.Value / TimeSpan.MillisecondsPerSecond : sample.Time.At;

    /// <summary>Links to the shorter periods, and to the other kind of axis.</summary>
    public Html Links()
    {
        var periods = (IsByDate ? Durations : Fractions)
            .Where(period => period.Length(_wholeLength) < _wholeLength)
            .Take(MaxPeriods);
        var links = periods.Select(period => Link(_query with { Last = period.Query }, $"Last {period.Label}"));
        var other = _query with { Last = null, IsByDecision = IsByDate };
        return $"""
            <nav aria-label="Part of the history">{Link(_query with { Last = null }, "All")}{links}
            {(_hasDates && !_isWallClock ? Link(other, IsByDate ? "By decision" : "By date") : null)}</nav>
            """;
    }

    private static Axis DateAxis(double from, double to)
    {
        var length = to - from;
        var wholeDays = Day * Math.Ceiling(length / MaxIntervals / Day);
        var step = TickSteps.FirstOrDefault(step => length < MaxIntervals * step, wholeDays);
        var ticks = Enumerable.Range(0, MaxIntervals + 1).Select(i => (Math.Ceiling(from / step) + i) * step);
        return new Axis(from, to, seconds => DateTime.UnixEpoch.AddSeconds(seconds).ToString(Format(seconds), null))
        {
            Ticks = [.. ticks.Where(tick => tick <= to)],
        };

        string Format(double seconds) => step switch
        {
            < Minute => "HH:mm:ss",
            < Day when seconds % Day != 0 => "HH:mm",
            < 60 * Day => "d MMM",
            _ => "MMM yyyy",
        };
    }

    private Html Link(AgentQuery target, string label) => Markup.Tab($"{target.Link}#charts", label, target == _query);

    /// <summary>The latest part of a history. Its length may depend on that of the whole.</summary>
    private sealed record Period(string Query, string Label, Func<double, double> Length);
}
