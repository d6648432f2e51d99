using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>An agent's charts, over the most recent fraction of its history.</summary>
internal sealed class AgentCharts
{
    private const int Periods = 40;
    private const int BandSds = 2;
    private const int MaxTimeIntervals = 4;

    // The first beliefs are far wider than the later ones. This share of the steps does not set the axes, and may run off them.
    private const double WarmUpShare = 0.02;

    // A period with under this share of the busiest one's decisions was idle: it got those few only by interpolation.
    private const double IdleShare = 0.02;

    // The legend names the other arms only if they had this share of some period.
    private const double MinVisibleShare = 0.005;

    private const int Minute = 60;
    private const int Hour = 60 * Minute;
    private const int Day = 24 * Hour;

    private static readonly double[] TimeSteps =
        [1, 5, 15, Minute, 5 * Minute, 15 * Minute, Hour, 3 * Hour, 12 * Hour, Day, 7 * Day];

    private readonly AgentHistory _history;
    private readonly List<int> _coloured;
    private readonly Axis _time;
    private readonly Axis _means;
    private readonly Axis _bands;

    public AgentCharts(AgentHistory history, double fraction)
    {
        _history = history;
        var latest = history.Samples[^1];
        ArmIndices = [.. history.ArmIds.Index().Where(arm => latest.Of(arm.Item) is not null).Select(arm => arm.Index)];
        _coloured = [.. ArmIndices.OrderByDescending(armIndex => history.Plays[armIndex]).Take(Plot.Colours).Order()];
        var first = history.Samples[0].Time.At;
        var last = latest.Time.At;
        var start = last - Math.Max(1, fraction * (last - first));
        _time = history.Clock == Clock.Wall ? WallAxis(start, last) : new Axis(start, last);
        _time = _time with { Ticks = [.. _time.Ticks.Where(double.IsInteger)] };

        var warmUpEnd = history.Samples.First(sample => sample.Time.Step >= WarmUpShare * latest.Time.Step).Time.At;
        var shown = ArmIndices.SelectMany(Beliefs).Where(belief => belief.At >= Math.Max(start, warmUpEnd)).ToList();
        var upperQuartileSd = shown.Select(belief => belief.Sd).Order().ElementAt(3 * shown.Count / 4);
        _means = Axis.Around(shown.Select(belief => belief.Mean));
        _bands = Axis.Around(
            from belief in shown
            from sds in (int[])[-BandSds, BandSds]
            select belief.Mean + (sds * Math.Min(belief.Sd, upperQuartileSd)));
    }

    /// <summary>The arms that have a history, by their indices in the state.</summary>
    public int[] ArmIndices { get; }

    public string Style(int armIndex) => _coloured.IndexOf(armIndex) is >= 0 and var colour ? $"c{colour}" : "plain";

    public Html Legend(bool hasOthers = false)
    {
        var arms = _coloured.Select(armIndex => (_history.State.Arms[armIndex].Name, Style(armIndex)));
        return Plot.Legend(hasOthers ? arms.Append(("other and removed arms", "others")) : arms);
    }

    public Html Means() => Plot.Draw("Each arm's mean reward over time", _time, _means, _coloured.Select(Line));

    public Html Belief(int armIndex)
    {
        List<(double, double)> Edge(int sds) =>
            [.. Beliefs(armIndex).Select(belief => (belief.At, belief.Mean + (sds * belief.Sd)))];
        var band = new Shape($"band {Style(armIndex)}", Edge(BandSds), Edge(-BandSds));
        var description = $"The belief about {_history.State.Arms[armIndex].Name} over time, with its band";
        return Plot.Draw(description, _time, _bands, [band, Line(armIndex)]);
    }

    public Html Traffic()
    {
        double[] edges =
            [.. Enumerable.Range(0, Periods + 1).Select(edge => double.Lerp(_time.Low, _time.High, (double)edge / Periods))];
        var all = Increments([.. _history.Samples.Select(sample => (sample.Time.At, (double)sample.Decisions))], edges);

        var idle = IdleShare * all.Max();
        var below = new double[Periods];
        var areas = new List<Shape>();
        foreach (var armIndex in _coloured)
        {
            var own = Increments([.. Beliefs(armIndex).Select(belief => (belief.At, belief.Plays))], edges);
            double[] above = [.. below.Select((share, period) => share + (all[period] > idle ? own[period] / all[period] : 0))];
            areas.Add(new Shape($"area {Style(armIndex)}", Steps(above), Steps(below)));
            below = above;
        }

        var whole = Array.ConvertAll(all, count => count > idle ? 1.0 : 0);
        var hasOthers = whole.Zip(below).Any(period => period.First - period.Second > MinVisibleShare);
        areas.Add(new Shape("area others", Steps(whole), Steps(below)));
        var shares = new Axis(0, 1, share => $"{100 * share:0}%");
        return $"{Plot.Draw("Each arm's share of the decisions over time", _time, shares, areas)}{Legend(hasOthers)}";

        List<(double, double)> Steps(double[] shares) =>
            [.. shares.SelectMany((share, period) => new[] { (edges[period], share), (edges[period + 1], share) })];
    }

    private static Axis WallAxis(double from, double to)
    {
        var length = to - from;
        var wholeDays = Day * Math.Ceiling(length / MaxTimeIntervals / Day);
        var step = TimeSteps.FirstOrDefault(step => length < MaxTimeIntervals * step, wholeDays);
        var format = step switch
        {
            < Minute => "HH:mm:ss",
            < Day => "HH:mm",
            < 60 * Day => "d MMM",
            _ => "MMM yyyy",
        };
        var ticks = Enumerable.Range(0, MaxTimeIntervals + 1).Select(i => (Math.Ceiling(from / step) + i) * step);
        return new Axis(from, to, seconds => DateTime.UnixEpoch.AddSeconds(seconds).ToString(format, null))
        {
            Ticks = [.. ticks.Where(tick => tick <= to)],
        };
    }

    // How much a running count grew in each period, taking it to grow evenly between samples.
    private static double[] Increments(List<(double At, double Count)> counts, double[] edges)
    {
        var reached = Array.ConvertAll(edges, edge => counts.FindLastIndex(point => point.At <= edge) switch
        {
            < 0 => counts[0].Count,
            var last when last == counts.Count - 1 => counts[last].Count,
            var i => double.Lerp(counts[i].Count, counts[i + 1].Count, (edge - counts[i].At) / (counts[i + 1].At - counts[i].At)),
        });
        return [.. reached.Zip(reached.Skip(1), (before, after) => after - before)];
    }

    private Shape Line(int armIndex) =>
        new($"line {Style(armIndex)}", [.. Beliefs(armIndex).Select(belief => (belief.At, belief.Mean))]);

    private IEnumerable<(double At, double Mean, double Sd, double Plays)> Beliefs(int armIndex)
    {
        // Before its first reward, auto knows no level and says 0.
        var hasLevel = _history.Samples[^1].Of(_history.ArmIds[armIndex])?.Mean != 0;
        foreach (var sample in _history.Samples)
        {
            if (sample.Of(_history.ArmIds[armIndex]) is var (mean, sd, plays))
            {
                yield return (
                    sample.Time.At, mean == 0 && hasLevel && _history.Model == "auto" ? double.NaN : mean, sd, plays);
            }
        }
    }
}
