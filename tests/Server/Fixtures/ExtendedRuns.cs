using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>
/// The <see cref="ExtendedSample"/>'s experiments: a finished one with sweeps and late rewards, a cancelled one of a table with
/// contexts, and one that failed for lack of its plug-in.
/// </summary>
internal static class ExtendedRuns
{
    public static Experiment Swept { get; } = Make.Yaml("""
        name: swept
        horizon: 200
        trials: 1500
        points: 2
        measures: [reward, regret]
        environments:
          - { model: ar1, arms: [{ gamma: { sweep: [0.5, 0.9] }, sd: 1, noise: 1, count: 2 }] }
          - { model: piecewise, delay: 2, batch: 3, spread: 1, segments: { steps: 200, means: [0.2, 0.3], amounts: [5, 4] } }
        policies: [random, { kind: sw-ucb, window: { sweep: [10, 50] } }]
        """);

    public static async Task Store(Served served)
    {
        var client = SampleRuns.Client(served);
        await client.RunAsync(Swept);
        Assert.EndsWith(RunKey.WithFineShards(""), (await client.FindAsync("swept")).Id);

        var table = new TableModel { Table = ContextTables.Devices(rows: 4) };
        var endless = Make.Experiment(table, horizon: null, trials: 1_000_000_000, new UniformRandom());
        await SampleRuns.StoreCancelled(served, endless with { Name = "contexts" });

        var needsPlugin = Make.Experiment(Make.Durability, horizon: 3, trials: 2, new FirstArm()) with { Name = "plug-in" };
        await Assert.ThrowsAsync<ExperimentFailedException>(() => client.RunAsync(needsPlugin));
    }

    [Kind("first-arm")]
    private sealed record FirstArm : BayesianPolicy
    {
        protected internal override void Score(Belief belief, in Turn turn, Span<double> scores) => scores[0] = 1;
    }
}
