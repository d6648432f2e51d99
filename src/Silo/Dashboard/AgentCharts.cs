using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>An agent's charts.</summary>
internal sealed class AgentCharts
{
    public const int BandSds = 2;

    private const int Periods = 40;

    // A belief may hold a mean of 0 as a tiny number, which counts as 0 here.
    private const double NegligibleMean = 1e-100;

    // The first beliefs are far wider than the later ones. This share of the steps does not set the axes, and may run off them.
    private const double WarmUpShare = 0.05;

    // This share of the highest and lowest means does not set them either, so that one spike does not flatten the rest.
    private const double OutlierShare = 0.01;

    // A period with under this share of the busiest one's decisions was idle: it got those few only by interpolation.
    private const double IdleShare = 0.02;

    // The legend names the other arms only if they had this share of some period.
    private const double MinVisibleShare = 0.005;

    private readonly AgentOverview _agent;
    private readonly Timeline _timeline;
    private readonly List<int> _charted;
    private readonly List<int> _coloured;
    private readonly Axis _means;
    private readonly Axis _bands;

    public AgentCharts(AgentOverview agent, Timeline timeline)
    {
        _agent = agent;
        _timeline = timeline;
        var latest = timeline.Samples[^1];
        _charted = [.. History.ArmIds.Index().Where(arm => latest.Of(arm.Item) is not null).Select(arm => arm.Index)];
        _coloured = [.. _charted.OrderByDescending(armIndex => History.Plays[armIndex]).Take(Plot.Colours).Order()];

        var warmUpEnd = timeline.At(timeline.Samples.First(sample => sample.Time.Step >= WarmUpShare * latest.Time.Step));
        var start = Math.Max(timeline.Axis.Low, warmUpEnd);
        var shown = _coloured.SelectMany(Beliefs).Where(belief => belief.At >= start).ToList();
        var upperQuartileSd = shown.Select(belief => belief.Sd).Order().ElementAtOrDefault(3 * shown.Count / 4);
        var means = shown.Select(belief => belief.Mean).Where(double.IsFinite).Order().ToList();
        var outliers = (int)(OutlierShare * means.Count);
        var presentMeans = _coloured.Select(armIndex => Beliefs(armIndex).Last().Mean);
        _means = AxisAround(means.Skip(outliers).SkipLast(outliers).Concat(presentMeans));
        _bands = AxisAround(
            from belief in shown
            from sds in (int[])[-BandSds, BandSds]
            select belief.Mean + (sds * Math.Min(belief.Sd, upperQuartileSd)));
    }

    /// <summary>Whether the shared charts leave some arms out.</summary>
    public bool OmitsArms => _coloured.Count < History.ArmIds.Length;

    private AgentHistory History => _agent.History;

    /// <summary>The mark of an arm's colour, by the arm's index in the state.</summary>
    public Html Swatch(int armIndex) => Plot.Swatch(Style(armIndex));

    public Html Legend(bool hasOthers = false)
    {
        var arms = _coloured.Select(armIndex => (History.State.Arms[armIndex].Name, Style(armIndex)));
        return Plot.Legend(hasOthers ? arms.Append(("other and removed arms", "others")) : arms);
    }

    public Html Means(IEnumerable<Marker>? markers = null) =>
        Plot.Draw("Each arm's mean reward over time", _timeline.Axis, _means, _coloured.Select(Line), markers);

    /// <summary>Null for an arm that is played too seldom to have a history.</summary>
    public Html? Belief(int armIndex)
    {
        if (!_agent.HasHistory || !_charted.Contains(armIndex))
            return null;
        var description = $"The belief about {History.State.Arms[armIndex].Name} over time, with its band";
        return Plot.Draw(description, _timeline.Axis, _bands, [Band(armIndex), Line(armIndex)]);
    }

    public Html Traffic(IEnumerable<Marker> markers)
    {
        var time = _timeline.Axis;
        double[] edges =
            [.. Enumerable.Range(0, Periods + 1).Select(edge => double.Lerp(time.Low, time.High, (double)edge / Periods))];
        var all = Increments([.. _timeline.Samples.Select(sample => (_timeline.At(sample), (double)sample.Decisions))], edges);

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
        var shares = new Axis(0, 1) { IsPercent = true };
        return $"{Plot.Draw("Each arm's share of the decisions over time", time, shares, areas, markers)}{Legend(hasOthers)}";

        List<(double, double)> Steps(double[] shares) =>
            [.. shares.SelectMany((share, period) => new[] { (edges[period], share), (edges[period + 1], share) })];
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

    private Axis AxisAround(IEnumerable<double> values)
    {
        var axis = Axis.Around(values.Select(_agent.Clamp));
        return new Axis(_agent.Clamp(axis.Low), _agent.Clamp(axis.High)) { IsPercent = _agent.IsRate };
    }

    private string Style(int armIndex) => _coloured.IndexOf(armIndex) is >= 0 and var colour ? $"c{colour}" : "others";

    private Shape Line(int armIndex) => new($"line {Style(armIndex)}", Edge(armIndex, sds: 0));

    private Shape Band(int armIndex) => new($"band {Style(armIndex)}", Edge(armIndex, BandSds), Edge(armIndex, -BandSds));

    private List<(double, double)> Edge(int armIndex, int sds) =>
        [.. Beliefs(armIndex).Select(belief => (belief.At, _agent.Clamp(belief.Mean + (sds * belief.Sd))))];

    private IEnumerable<(double At, double Mean, double Sd, double Plays)> Beliefs(int armIndex)
    {
        // A mean of 0 that later moves is taken for a placeholder from before the first reward, and is not drawn.
        var armId = History.ArmIds[armIndex];
        var hasLevel = _timeline.Samples[^1].Of(armId)?.Mean is > -NegligibleMean and < NegligibleMean;
        foreach (var sample in _timeline.Samples)
        {
            if (sample.Of(armId) is not var (mean, sd, plays))
                continue;
            hasLevel |= Math.Abs(mean) >= NegligibleMean;
            yield return (_timeline.At(sample), hasLevel ? mean : double.NaN, sd, plays);
        }
    }
}
