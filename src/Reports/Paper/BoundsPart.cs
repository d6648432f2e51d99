using PsOrleans.Bandits;

namespace PsOrleans.Reports;

internal sealed class BoundsPart : Part
{
    private const double Known = 0.9;
    private const int Grid = 500;

    public override string Name => "bounds";

    public override string Title => "Regret bounds";

    public override string Introduction =>
        "A known arm of 0.9 stands beside a coin that is redrawn with the chance q. Lines are the paper's bounds, in nats, and "
        + "dots are measured foresight regret. Rexp3's bound is on dynamic regret, and is drawn with its unknown constant as 1.";

    public override IReadOnlyList<string> Experiments => ["known-and-coin", "lower-bound"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies)
    {
        var (study, horizon) = (studies[0], studies[0].Experiment.Horizon!.Value);
        Chart From(string file, string title, double start, double top)
        {
            Trace Bound(string label, string policy, int dashes, Func<double, double> bound) =>
                new(label, study.Palette[policy] with { Dashes = dashes }, [.. Range(start).Select(q => (q, bound(q), 0.0))]);
            Trace[] bounds =
            [
                Bound("ps at most", "ps", 0, q => Upper(study, q)),
                Bound("ps at most, by entropy", "ps", 1, q => RegretBounds.ModulatedByEntropy(Model(study, q), horizon)),
                Bound("ts at least", "ts", 0, q => RegretBounds.ThompsonAtLeast(Known, q)),
                Bound("random at least", "random", 0, _ => RegretBounds.RandomAtLeast(Known)),
                .. start == 0
                    ? [Bound("rexp3 at most, times C", "rexp3", 2, q => RegretBounds.Rexp3(Model(study, q), horizon))]
                    : (Trace[])[],
            ];
            var measured = study.Across(
                study.Standings.Where(each => Redraw(each) >= start),
                Redraw,
                Figure.Foresight,
                Marks.Dots);
            return new Chart(file, title, "The coin's chance of a redraw, q", "Regret per step", [.. bounds, .. measured])
            {
                Top = top,
            };
        }

        yield return From("bounds", "Bounds and measured regret", start: 0, top: 1.3);
        yield return From("bounds-close", "The same, for frequent redraws", start: 0.7, top: 0.3);
        yield return studies[1].Charts.OverTime("bounds-lower", studies[1].Standings[0], Figure.Foresight);
    }

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var (study, instance) = (studies[0], studies[1].Standings[0]);
        yield return Claim.NotBelow(
            "bound-ps",
            "The foresight regret of ps stays under its bound.",
            study.Standings.Select(each =>
                Margin.Under(
                    Upper(study, Redraw(each)),
                    $"at q = {Redraw(each)} the bound is {Upper(study, Redraw(each)):F3}, and the regret",
                    each["ps"].Regret!.Foresight!.Value,
                    study.Trials)));

        IEnumerable<Margin> Lower(string policy, Func<double, double> bound) =>
            study.Standings.Where(each => Redraw(each) >= 0.2)
                .Select(each =>
                    Margin.Over(
                        bound(Redraw(each)),
                        $"at q = {Redraw(each)} the bound is {bound(Redraw(each)):F3}, and the regret",
                        each[policy].Regret!.Foresight!.Value,
                        study.Trials));
        yield return Claim.NotBelow(
            "bound-ts",
            "From q = 0.2, ts loses at least q²/4 − q/20.",
            Lower("ts", q => RegretBounds.ThompsonAtLeast(Known, q)));
        yield return Claim.NotBelow(
            "bound-random",
            "Random play loses at least 0.2.",
            Lower("random", _ => RegretBounds.RandomAtLeast(Known)));
        yield return Crossing(study, "bound-beats-random", "random play", 0.78, _ => RegretBounds.RandomAtLeast(Known));
        yield return Crossing(study, "bound-beats-ts", "ts", 0.85, q => RegretBounds.ThompsonAtLeast(Known, q));
        yield return Claim.Above(
            "lower-bound",
            "On one bandit, every policy's foresight regret per step stays above 0.",
            instance.Cells.Select(cell => Margin.Over(0, $"{cell.Policy} loses", cell.Regret!.Foresight!.Value, cell.Trials)));
    }

    private static Claim Crossing(Study study, string id, string rival, double stated, Func<double, double> lower)
    {
        var (low, high) = (0.5, 1.0);
        while (high - low > 1e-6 && (low + high) / 2 is var middle)
            (low, high) = Upper(study, middle) < lower(middle) ? (low, middle) : (middle, high);
        var holds = Range(stated).All(q => Upper(study, q) < lower(q));
        return new Claim(
            id,
            $"Above q = {stated}, the bounds prove that ps beats {rival}.",
            $"the bounds cross at q = {high:F3}, with no sampling error",
            holds);
    }

    private static IEnumerable<double> Range(double start) =>
        Enumerable.Range(0, Grid + 1).Select(i => Math.Min(1, start + ((1 - start) * i / Grid)));

    private static double Redraw(Standing standing) => standing.Swept("arms[1].redraw");

    private static double Upper(Study study, double redraw) =>
        RegretBounds.Modulated(Model(study, redraw), study.Experiment.Horizon!.Value);

    private static ModulatedModel Model(Study study, double redraw)
    {
        var model = (ModulatedModel)study.Experiment.Environments[0];
        return model with { Arms = [model.Arms[0], model.Arms[1] with { Redraw = redraw }] };
    }
}
