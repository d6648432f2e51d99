using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>An experiment of the paper, and what it measured.</summary>
internal sealed record Study(Experiment Experiment, ExperimentResult Result, Palette Palette)
{
    public IReadOnlyList<Leaderboard> Leaderboards { get; } = Leaderboard.Of(Result);

    public long Trials => Experiment.Trials;

    public IEnumerable<string> Policies => Leaderboards[0].Cells.Select(cell => cell.Policy);

    public ExperimentCharts Charts => new(Leaderboards, Palette);

    public IEnumerable<Margin> Leads(string policy, string against) =>
        Leaderboards.Select(leaderboard => Margin.Lead(Result, leaderboard.Environment, policy, against));

    /// <summary>Each policy's metric over some of the environments, against a number that each environment has.</summary>
    public List<Trace> Across(
        IEnumerable<Leaderboard> leaderboards,
        Func<Leaderboard, double> x,
        Metric metric,
        Marks marks = Marks.JoinedDots) =>
        [
            .. Policies.Select(policy => new Trace(
                policy,
                Palette[policy],
                [.. leaderboards.Select(each => (x(each), metric.Of(each[policy])!.Value.Mean, metric.HalfWidth(each[policy])))],
                marks)),
        ];
}
