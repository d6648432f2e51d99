using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>An experiment of the paper, and what it measured.</summary>
internal sealed record Study(Experiment Experiment, ExperimentResult Result, Palette Palette)
{
    public IReadOnlyList<Standing> Standings { get; } = Standing.Of(Result);

    public long Trials => Experiment.Trials;

    public IEnumerable<string> Policies => Standings[0].Cells.Select(cell => cell.Policy);

    public ExperimentCharts Charts => new(Standings, Palette);

    public IEnumerable<Margin> Leads(string policy, string against) =>
        Standings.Select(standing => Margin.Lead(Result, standing.Environment, policy, against));

    /// <summary>Each policy's figure over some of the environments, each of which has a place on the horizontal axis.</summary>
    public List<Trace> Across(
        IEnumerable<Standing> standings,
        Func<Standing, double> place,
        Figure figure,
        Marks marks = Marks.JoinedDots) =>
        [
            .. Policies.Select(policy => new Trace(
                policy,
                Palette[policy],
                [.. standings.Select(each => (place(each), figure.Of(each[policy])!.Value.Mean, figure.Reach(each[policy])))],
                marks)),
        ];
}

/// <summary>A part of the paper: some experiments, the figures drawn from them and the claims that they test.</summary>
internal abstract class Part
{
    public static IReadOnlyList<Part> All { get; } =
        [new CoinsPart(), new StationaryPart(), new BoundsPart(), new Ar1Part(), new ComparisonPart(), new LogisticPart()];

    public abstract string Name { get; }

    public abstract string Title { get; }

    public abstract string Introduction { get; }

    /// <summary>The names of its files in examples/paper. The methods below get their studies in this order.</summary>
    public abstract IReadOnlyList<string> Experiments { get; }

    public abstract IEnumerable<Chart> Charts(IReadOnlyList<Study> studies);

    public abstract IEnumerable<Claim> Claims(IReadOnlyList<Study> studies);

    /// <summary>The lead of ps over ts in average reward, at every point of the curves from the given step on.</summary>
    protected static IEnumerable<Margin> LeadsOverTime(Study study, int fromStep) =>
        from standing in study.Standings
        let ps = Figure.Reward.CurveOf(standing["ps"])!
        let ts = Figure.Reward.CurveOf(standing["ts"])!
        from point in Enumerable.Range(0, ps.Steps.Count)
        where ps.Steps[point] >= fromStep
        select Margin.Between(
            $"in {standing.Environment} at step {ps.Steps[point]}, ps − ts =",
            ps.Values[point],
            ts.Values[point],
            study.Trials);
}
