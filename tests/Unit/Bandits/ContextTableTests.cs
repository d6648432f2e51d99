using System.Text.Json.Nodes;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class ContextTableTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(30, 1)]
    [InlineData(7, 20)]
    public void Policies_learn_each_reward_with_its_own_context(int delay, int batch)
    {
        var model = new TableModel { Table = ContextTables.Devices(600), Delay = delay, Batch = batch };
        var result = Experiment(model, null, 2, Array.ConvertAll(["ps", "ts", "pucb", "pids", "greedy"], Policy)).Run();
        Assert.All(result.Cells, cell => Assert.InRange(cell.Reward!.Value.Mean, 0.88, 1));
        Assert.All(result.Cells, cell => Assert.Equal("contextual", (string?)cell.Parameters["assume"]!["model"]));
    }

    [Theory]
    [InlineData("{ kind: ps, assume: auto }")]
    [InlineData("{ kind: ts, assume: { model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 2 } } }")]
    [InlineData("{ kind: ps, assume: { model: linear, noise: 1, weights: { gamma: 0.9, sd: 1 }, "
        + "arms: [{ features: [1] }, { features: [-1] }] } }")]
    [InlineData("ucb1")]
    public void Any_other_model_plays_as_if_there_were_no_context(string policy)
    {
        double Reward(bool withContexts) =>
            Experiment(new TableModel { Table = ContextTables.Devices(100, withContexts), Delay = 3 }, null, 1, Policy(policy))
                .Run().Cells[0].Reward!.Value.Mean;
        Assert.Equal(Reward(withContexts: false), Reward(withContexts: true));
    }

    [Fact]
    public void Arms_that_are_each_offered_once_are_chosen_by_their_features()
    {
        const int Rows = 500;
        var rng = new Rng(1);
        var rewards = Enumerable.Repeat(double.NaN, Rows * 2 * Rows).ToArray();
        var features = new JsonObject[Rows];
        for (var row = 0; row < Rows; row++)
        {
            var good = (2 * row) + rng.Next(2);
            rewards[(row * 2 * Rows) + good] = 1;
            rewards[(row * 2 * Rows) + (good ^ 1)] = 0;
            features[row] = new JsonObject { [$"{good}"] = new JsonObject { ["topic"] = "sport" } };
        }

        string[] arms = [.. Enumerable.Range(0, 2 * Rows).Select(arm => $"{arm}")];
        var model = new TableModel { Table = new RewardTable(arms, rewards, new JsonObject[Rows], features) };
        Assert.InRange(Experiment(model, null, 1, Policy("ps")).Run().Cells[0].Reward!.Value.Mean, 0.9, 1);
    }

    [Fact]
    public void The_contextual_model_reads_a_linear_environments_features_as_vectors()
    {
        var model = Model(
            "{ model: linear, noise: 0.1, delay: 2, contexts: gaussian, weights: { gamma: 1, sd: 1 }, arms: { count: 4 } }");
        var result = Experiment(model, 400, 8, Policy("{ kind: ps, assume: contextual }"), Policy("ts")).Run();
        Assert.InRange(result.Cells[0].Reward!.Value.Mean / result.Cells[1].Reward!.Value.Mean, 0.75, 1.01);
    }

    [Fact]
    public void Threads_change_no_bit()
    {
        var experiment = Experiment(new TableModel { Table = ContextTables.Devices(1000) }, null, 40, Policy("ps"));
        Assert.InRange(experiment.SinglePlan().ShardCount, 2, 40);
        Assert.Equal(CellsOf(experiment.Run(threads: 1)), CellsOf(experiment.Run(threads: 3)));
    }

    [Fact]
    public void Contexts_are_part_of_the_hash_and_a_table_without_them_keeps_its_own()
    {
        RewardTable Table(params string[] contexts) =>
            new(["a"], new double[2], [.. contexts.Select(context => JsonNode.Parse(context)!.AsObject())]);
        RewardTable[] tables = [new(["a"], new double[2]), Table("{}", "{}"), Table("{\"x\":1}", "{}"), Table("{}", "{\"x\":1}")];
        Assert.Distinct(tables.Select(table => table.Hash));

        // The SHA-256 of ["a"] and 16 zero bytes.
        Assert.Equal("sha256:af24aa63ac22b76aa229bf157d4479494bc28fcc020fe799f67c93a8f833a1d3", tables[0].Hash);
    }

    [Fact]
    public void Contexts_that_do_not_fit_the_table_are_named()
    {
        Check.Refused(() => _ = new RewardTable(["a"], new double[2], [null]), "contexts", "one for each");
        Check.Refused(() => _ = new RewardTable(["a"], new double[1], [new() { ["x"] = double.NaN }]), "contexts[0].x", "finite");
        Check.Refused(() => _ = new RewardTable(["a"], new double[1], [null], [new() { ["b"] = null }]), "features[0].b");
    }
}
