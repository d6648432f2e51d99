namespace PsOrleans.Reports;

/// <summary>A part of the paper: some experiments, the figures drawn from them and the claims that they test.</summary>
internal abstract class PaperPart
{
    public static IReadOnlyList<PaperPart> All { get; } =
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
        from leaderboard in study.Leaderboards
        let ps = Metric.Reward.CurveOf(leaderboard["ps"])!
        let ts = Metric.Reward.CurveOf(leaderboard["ts"])!
        from point in Enumerable.Range(0, ps.Steps.Count)
        where ps.Steps[point] >= fromStep
        select Margin.Between(
            $"in {leaderboard.Environment} at step {ps.Steps[point]}, ps − ts =",
            ps.Values[point],
            ts.Values[point],
            study.Trials);
}
