using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>An agent's charts, over the last part of its history.</summary>
internal sealed class AgentCharts
{
    private const int Periods = 40;

    private static readonly double[] TimeSteps = [1, 5, 15, 60, 300, 900, 3600, 3 * 3600, 12 * 3600, 86_400, 7 * 86_400];

    private readonly AgentHistory _history;
    private readonly List<int> _coloured;
    private readonly Axis _time;
    private readonly Axis _means;
    private readonly Axis _bands;

    public AgentCharts(AgentHistory history, double part)
    {
        _history = history;
        Places = [.. history.Arms.Index().Where(arm => history.Glimpses[^1].Of(arm.Item) is not null).Select(arm => arm.Index)];
        _coloured = [.. Places.OrderByDescending(place => history.Plays[place]).Take(Plot.Colours).Order()];
        var (first, last) = (history.Glimpses[0].Moment.At, history.Glimpses[^1].Moment.At);
        var start = last - Math.Max(1, part * (last - first));
        _time = history.Clock == Clock.Wall ? WallAxis(start, last) : new Axis(start, last);
        _time = _time with { Ticks = [.. _time.Ticks.Where(double.IsInteger)] };

        // The first beliefs are far wilder than the later ones, and may run off the chart.
        var calm = history.Glimpses.First(glimpse => glimpse.Moment.Step >= 0.02 * history.Glimpses[^1].Moment.Step).Moment.At;
        var shown = Places.SelectMany(Beliefs).Where(belief => belief.At >= Math.Max(start, calm)).ToList();
        var usual = shown.Select(belief => belief.Sd).Order().ElementAt(3 * shown.Count / 4);
        _means = Axis.Around(shown.Select(belief => belief.Mean));
        _bands = Axis.Around(
            from belief in shown from sds in (int[])[-2, 2] select belief.Mean + (sds * Math.Min(belief.Sd, usual)));
    }

    /// <summary>The arms that have a history, by their places in the state.</summary>
    public int[] Places { get; }

    public string Style(int place) => _coloured.IndexOf(place) is >= 0 and var colour ? $"c{colour}" : "plain";

    public Html Legend(bool hasOthers = false)
    {
        var arms = _coloured.Select(place => (_history.State.Arms[place].Name, Style(place)));
        return Plot.Legend(hasOthers ? arms.Append(("other and removed arms", "others")) : arms);
    }

    public Html Means() => Plot.Draw("Each arm's mean reward over time", _time, _means, _coloured.Select(Line));

    public Html Belief(int place)
    {
        List<(double, double)> Edge(int sds) =>
            [.. Beliefs(place).Select(belief => (belief.At, belief.Mean + (sds * belief.Sd)))];
        var band = new Shape($"band {Style(place)}", Edge(2), Edge(-2));
        return Plot.Draw(
            $"The belief about {_history.State.Arms[place].Name} over time, with its band", _time, _bands, [band, Line(place)]);
    }

    public Html Traffic()
    {
        double[] edges =
            [.. Enumerable.Range(0, Periods + 1).Select(edge => double.Lerp(_time.Low, _time.High, (double)edge / Periods))];
        var all = Gains([.. _history.Glimpses.Select(glimpse => (glimpse.Moment.At, (double)glimpse.Decisions))], edges);

        // A period with next to no decisions is an idle spell, over which a few were spread.
        var (least, below, areas) = (0.02 * all.Max(), new double[Periods], new List<Shape>());
        foreach (var place in _coloured)
        {
            var own = Gains([.. Beliefs(place).Select(belief => (belief.At, belief.Plays))], edges);
            double[] above = [.. below.Select((share, period) => share + (all[period] > least ? own[period] / all[period] : 0))];
            areas.Add(new Shape($"area {Style(place)}", Steps(above), Steps(below)));
            below = above;
        }

        var whole = Array.ConvertAll(all, count => count > least ? 1.0 : 0);
        var hasOthers = whole.Zip(below).Any(period => period.First - period.Second > 0.005);
        areas.Add(new Shape("area others", Steps(whole), Steps(below)));
        var shares = new Axis(0, 1, share => $"{100 * share:0}%");
        return $"{Plot.Draw("Each arm's share of the decisions over time", _time, shares, areas)}{Legend(hasOthers)}";

        List<(double, double)> Steps(double[] shares) =>
            [.. shares.SelectMany((share, period) => new[] { (edges[period], share), (edges[period + 1], share) })];
    }

    private static Axis WallAxis(double from, double to)
    {
        var step = TimeSteps.FirstOrDefault(step => to - from < 4 * step, 86_400 * Math.Ceiling((to - from) / 4 / 86_400));
        var format = step < 60 ? "HH:mm:ss" : step < 86_400 ? "HH:mm" : step < 60 * 86_400 ? "d MMM" : "MMM yyyy";
        return new Axis(from, to, seconds => DateTime.UnixEpoch.AddSeconds(seconds).ToString(format, null))
        {
            Ticks = [.. Enumerable.Range(0, 5).Select(i => (Math.Ceiling(from / step) + i) * step).Where(tick => tick <= to)],
        };
    }

    // How much a running count grew in each period, taking it to grow evenly between glimpses.
    private static double[] Gains(List<(double At, double Count)> counts, double[] edges)
    {
        var reached = Array.ConvertAll(edges, edge => counts.FindLastIndex(point => point.At <= edge) switch
        {
            < 0 => counts[0].Count,
            var last when last == counts.Count - 1 => counts[last].Count,
            var i => double.Lerp(counts[i].Count, counts[i + 1].Count, (edge - counts[i].At) / (counts[i + 1].At - counts[i].At)),
        });
        return [.. reached.Zip(reached.Skip(1), (before, after) => after - before)];
    }

    private Shape Line(int place) => new($"line {Style(place)}", [.. Beliefs(place).Select(belief => (belief.At, belief.Mean))]);

    private IEnumerable<(double At, double Mean, double Sd, double Plays)> Beliefs(int place)
    {
        // Before its first reward, auto knows no level and says 0.
        var hasLevel = _history.Glimpses[^1].Of(_history.Arms[place])?.Mean != 0;
        foreach (var glimpse in _history.Glimpses)
        {
            if (glimpse.Of(_history.Arms[place]) is var (mean, sd, plays))
            {
                yield return (
                    glimpse.Moment.At, mean == 0 && hasLevel && _history.Model == "auto" ? double.NaN : mean, sd, plays);
            }
        }
    }
}
