using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>The sample's experiments: one finished, one failed, and one of a table that was cancelled.</summary>
internal static class SampleRuns
{
    private const string Piecewise = "model: piecewise, segments: { steps: 3, means: [0.2, 0.7] }";

    public static Experiment Finished
    {
        get
        {
            var models = Agents.Models.Where(model => model.Key != "auto").Select(model => model.Value).Prepend(Piecewise);
            var environments = string.Join(", ", models.Select(model => $"{{ {model} }}"));
            return Make.Yaml(
                $"{{ name: finished, horizon: 3, trials: 5, policies: [ps, random], environments: [{environments}] }}");
        }
    }

    private static Experiment Endless => Make.Experiment(
        new TableModel { Table = new RewardTable(["a", "b"], new[] { 1, double.NaN, 3, 4, 6, 5 }) },
        horizon: null,
        trials: 1_000_000_000,
        new UniformRandom());

    public static ExperimentClient Client(Served served) => new(Connection.To(served.Service<IGrainFactory>()));

    public static async Task Store(Served served)
    {
        var client = Client(served);
        await client.RunAsync(Finished);

        // A run fails when it is taken up for the ninth time in a row.
        await client.RunAsync(Finished with { Name = "failed", Trials = 2 });
        await served.Database.Write(session => session.Execute(
            """UPDATE experiments SET status = replace(status, '"restarts":0', '"restarts":8') WHERE name = 'failed'"""));
        Assert.Equal(RunState.Failed, (await Resume(served, "failed")).State);

        await StoreCancelled(served, Endless with { Name = "cancelled" });
    }

    /// <summary>Starts a long run, and cancels it once it has stored some work.</summary>
    public static async Task StoreCancelled(Served served, Experiment experiment)
    {
        var running = Client(served).RunAsync(experiment);
        await Check.Eventually(async () =>
            await served.Count($"tallies JOIN experiments ON id = experiment WHERE name = '{experiment.Name}'") > 0);
        await Client(served).CancelAsync(experiment.Name!);
        await Assert.ThrowsAsync<ExperimentFailedException>(() => running);
    }

    /// <summary>How often a coordinator has taken the run up.</summary>
    public static Task<long> Attempts(Served served, string run) =>
        served.Database.Read(session => (long)session.Scalar("SELECT attempt FROM experiments WHERE name = @0", run)!);

    /// <summary>Marks a run as running, as a crash leaves it, and cancels it once the silo has taken it up by itself.</summary>
    public static async Task<RunStatus> Resume(Served served, string run)
    {
        var attempts = await Attempts(served, run);
        await served.Database.Write(session => session.Execute("UPDATE experiments SET state = 0 WHERE name = @0", run));
        await Check.Eventually(async () => await Attempts(served, run) > attempts);
        return await Client(served).CancelAsync(run);
    }
}
