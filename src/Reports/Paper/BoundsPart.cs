using PsOrleans.Bandits;

namespace PsOrleans.Reports;

internal sealed class BoundsPart : PaperPart
{
    private const double KnownMean = 0.9;
    private const int GridIntervals = 500;
    private const double CrossingTolerance = 1e-6;

    // The paper states its lower bounds from this q on.
    private const double MinRedrawForLowerBounds = 0.2;

    public override string Name => "bounds";

    public override string Title => "Regret bounds";

    public override string Introduction =>
        "A known arm of 0.9 stands beside a coin that is redrawn with probability q. Lines are the paper's bounds, in nats, "
        + "and dots are measured foresight regret. Rexp3's bound is on dynamic regret, and is drawn with its unknown constant "
        + "as 1.";

    public override IReadOnlyList<string> Experiments => ["known-and-coin", "lower-bound"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies)
    {
        yield return BoundsChart(studies[0], "bounds", "Bounds and measured regret", start: 0) with { MaxY = 1.3 };
        yield return BoundsChart(studies[0], "bounds-close", "The same, for frequent redraws", start: 0.7) with { MaxY = 0.3 };
        yield return studies[1].Charts.OverTime("bounds-lower", studies[1].Leaderboards[0], Metric.Foresight);
    }

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var study = studies[0];
        var instance = studies[1].Leaderboards[0];
        yield return Claim.NotBelow(
            "bound-ps",
            "The foresight regret of ps stays under its bound.",
            study.Leaderboards.Select(each =>
                Margin.Under(
                    Upper(study, Redraw(each)),
                    $"at q = {Redraw(each)} the bound is {Upper(study, Redraw(each)):F3}, and the regret",
                    each["ps"].Regret!.Foresight!.Value,
                    study.Trials)));

        IEnumerable<Margin> Lower(string policy, Func<double, double> bound) =>
            study.Leaderboards.Where(each => Redraw(each) >= MinRedrawForLowerBounds)
                .Select(each =>
                    Margin.Over(
                        bound(Redraw(each)),
                        $"at q = {Redraw(each)} the bound is {bound(Redraw(each)):F3}, and the regret",
                        each[policy].Regret!.Foresight!.Value,
                        study.Trials));
        yield return Claim.NotBelow(
            "bound-ts",
            "From q = 0.2, ts loses at least q²/4 − q/20.",
            Lower("ts", q => RegretBounds.ThompsonAtLeast(KnownMean, q)));
        yield return Claim.NotBelow(
            "bound-random",
            "Random play loses at least 0.2.",
            Lower("random", _ => RegretBounds.RandomAtLeast(KnownMean)));
        yield return Crossing(study, "bound-beats-random", "random play", 0.78, _ => RegretBounds.RandomAtLeast(KnownMean));
        yield return Crossing(study, "bound-beats-ts", "ts", 0.85, q => RegretBounds.ThompsonAtLeast(KnownMean, q));
        yield return Claim.Above(
            "lower-bound",
            "On one bandit, every policy's foresight regret per step stays above 0.",
            instance.Cells.Select(cell => Margin.Over(0, $"{cell.Policy} loses", cell.Regret!.Foresight!.Value, cell.Trials)));
    }

    private static Chart BoundsChart(Study study, string file, string title, double start)
    {
        var horizon = study.Experiment.Horizon!.Value;
        List<Trace> traces =
        [
            Bound("ps at most", "ps", dashes: 0, q => Upper(study, q)),
            Bound("ps at most, by entropy", "ps", dashes: 1, q => RegretBounds.ModulatedByEntropy(Model(study, q), horizon)),
            Bound("ts at least", "ts", dashes: 0, q => RegretBounds.ThompsonAtLeast(KnownMean, q)),
            Bound("random at least", "random", dashes: 0, _ => RegretBounds.RandomAtLeast(KnownMean)),
        ];
        if (start == 0)
            traces.Add(Bound("rexp3 at most, times C", "rexp3", dashes: 2, q => RegretBounds.Rexp3(Model(study, q), horizon)));
        var measured = study.Leaderboards.Where(each => Redraw(each) >= start);
        traces.AddRange(study.Across(measured, Redraw, Metric.Foresight, Marks.Dots));
        return new Chart(file, title, "The coin's probability of a redraw, q", "Regret per step", traces);

        Trace Bound(string label, string policy, int dashes, Func<double, double> bound) =>
            new(label, study.Palette[policy] with { Dashes = dashes }, [.. Range(start).Select(q => (q, bound(q), 0.0))]);
    }

    // Bisects for the q above which the upper bound for ps lies under a rival's lower bound.
    private static Claim Crossing(Study study, string id, string rival, double stated, Func<double, double> lower)
    {
        var low = 0.5;
        var high = 1.0;
        while (high - low > CrossingTolerance)
        {
            var middle = (low + high) / 2;
            if (Upper(study, middle) < lower(middle))
                high = middle;
            else
                low = middle;
        }

        var holds = Range(stated).All(q => Upper(study, q) < lower(q));
        return new Claim(
            id,
            $"Above q = {stated}, the bounds prove that ps beats {rival}.",
            $"the bounds cross at q = {high:F3}, with no sampling error",
            holds);
    }

    private static IEnumerable<double> Range(double start) =>
        Enumerable.Range(0, GridIntervals + 1).Select(i => Math.Min(1, start + ((1 - start) * i / GridIntervals)));

    private static double Redraw(Leaderboard leaderboard) => leaderboard.Swept("arms[1].redraw");

    private static double Upper(Study study, double redraw) =>
        RegretBounds.Modulated(Model(study, redraw), study.Experiment.Horizon!.Value);

    private static ModulatedModel Model(Study study, double redraw)
    {
        var model = (ModulatedModel)study.Experiment.Environments[0];
        return model with { Arms = [model.Arms[0], model.Arms[1] with { Redraw = redraw }] };
    }
}
