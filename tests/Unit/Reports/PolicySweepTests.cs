using System.Text;
using PsOrleans.Reports;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class PolicySweepTests
{
    private static readonly Experiment Swept = Yaml("""
        horizon: 50
        trials: 8
        environments: { model: piecewise, segments: { steps: 50, means: [0.2, 0.8] } }
        policies:
          - random
          - { kind: ps, lookahead: { sweep: [100, 1, infinity] } }
          - { name: window, kind: sw-ucb, window: { sweep: [5, 10] }, range: { sweep: [[0, 1], [0, 2]] } }
        """);

    private static readonly IReadOnlyList<Leaderboard> Leaderboards = Leaderboard.Of(Swept.Run());

    [Fact]
    public void Each_swept_value_of_a_policy_is_a_column_of_the_summary()
    {
        using var output = new MemoryStream();
        ResultCsv.WriteSummary(output, Leaderboards);
        var lines = Encoding.UTF8.GetString(output.ToArray()).Split('\n');
        Assert.EndsWith(",difference_se,lookahead,window,range", lines[0]);
        string[] ends = [",,,", ",100,,", ",1,,", ",infinity,,", ",,5,\"[0,1]\""];
        Assert.All(ends.Index(), end => Assert.EndsWith(end.Item, lines[1 + end.Index]));
    }

    [Fact]
    public void Reward_is_plotted_against_each_swept_number()
    {
        var leaderboard = Leaderboards[0];
        var charts = SweepCharts.Of(leaderboard, 0, new Palette(leaderboard.Cells.Select(cell => cell.Policy))).ToList();
        Assert.Equal([("lookahead", true), ("window", false)], charts.Select(chart => (chart.XLabel, chart.IsLogX)));
        Assert.Equal(["ps", "ps lookahead=infinity", "random"], charts[0].Traces.Select(trace => trace.Label));
        Assert.Equal(["window range=[0,1]", "window range=[0,2]", "random"], charts[1].Traces.Select(trace => trace.Label));
        Assert.Equal(
            [(1, leaderboard["ps lookahead=1"].Reward!.Value.Mean), (100, leaderboard["ps lookahead=100"].Reward!.Value.Mean)],
            charts[0].Traces[0].Points.Select(point => (point.X, point.Y)));
    }

    [Fact]
    public void What_was_swept_is_no_part_of_a_runs_hash() => Assert.Equal(
        (Swept with { Policies = [.. Swept.Policies.Select(policy => policy with { Sweep = null })] }).Fingerprint,
        Swept.Fingerprint);
}
