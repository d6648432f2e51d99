using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>What an agent believes while rewards with features of their own wait in its backlog.</summary>
public sealed class PoolingTests
{
    private const int Decisions = 4000;
    private const double TrueWeight = 2;

    // Features that vary around 0 average to almost nothing, so a belief that learned from their average would stay near its
    // prior.
    [Theory, InlineData("logistic", false), InlineData("logistic", true), InlineData("linear, noise: 1", true)]
    public async Task Each_reward_is_learned_with_its_own_features(string model, bool inRandomOrder)
    {
        var description = Agents.Describe(
            $"{{ model: {model}, weights: [{{ gamma: 1, sd: 2 }}], arms: [{{ features: [1] }}], policy: random }}");
        var host = await MemoryHost.Create(description, Agents.Catalog);
        var exact = (description.Model as FeatureModel)!.CreateBelief();
        var random = new Random(1);
        List<(string Id, double Reward)> plays = [];

        // The first decision stays open, so none of the others can settle.
        await host.Decide();
        for (var step = 0; step < Decisions; step++)
        {
            var feature = (4 * random.NextDouble()) - 2;
            var reward = random.NextDouble() < 1 / (1 + Math.Exp(-TrueWeight * feature)) ? 1 : 0;
            var decision = await host.Decide(
                new() { Features = new Dictionary<string, IReadOnlyList<double>> { ["1"] = [feature] } });
            plays.Add((decision.Id, reward));
            exact.Present([feature]);
            exact.Observe(0, reward);
        }

        exact.Present([1]);
        foreach (var (index, play) in plays.OrderBy(_ => inRandomOrder ? random.Next() : 0).Index())
        {
            Assert.Equal(RewardStatus.Accepted, await host.Reward(play.Id, play.Reward));
            if (index == Decisions / 2)
                await host.Checkpoint();
        }

        host.Restart();
        var pooled = (await host.State()).Arms[0];
        Assert.NotNull((await host.Session()).Agent.Snapshot.Unsettled.ArrivalOrder);

        // A linear belief does not depend on the order. A logistic one is approximate, and does within its standard error.
        var sd = Math.Sqrt(exact.Variance(0));
        var dependsOnOrder = inRandomOrder && description.Model is LogisticModel;
        Assert.Equal(exact.Mean(0), pooled.Mean, dependsOnOrder ? sd : 1e-9);
        Assert.Equal(sd, pooled.Sd, dependsOnOrder ? sd / 10 : 1e-9);

        host.Now += (long)description.Settings.RewardWindow.TotalMilliseconds;
        Assert.Equal(exact.Mean(0), (await host.State()).Arms[0].Mean, 1e-9);
        Assert.Null((await host.Session()).Agent.Snapshot.Unsettled.ArrivalOrder);
    }

    [Fact]
    public async Task New_parameters_hold_from_their_place_among_rewards_that_cannot_be_pooled()
    {
        var host = await MemoryHost.Create(WithNoise(1), Agents.Catalog);
        host.MaxRecent = 2;
        await host.Decide();

        var precision = 1.0;
        foreach (var noise in (int[])[1, 2, 3])
        {
            await host.Put(WithNoise(noise));
            for (var feature = 1; feature <= 10; feature++)
            {
                var features = new Dictionary<string, IReadOnlyList<double>> { ["1"] = [feature] };
                await host.Reward((await host.Decide(new() { Features = features })).Id, 1);
                precision += Math.Pow((double)feature / noise, 2);
            }
        }

        await host.Checkpoint();
        host.Restart();
        Assert.Equal(1 / Math.Sqrt(precision), (await host.State()).Arms[0].Sd, 1e-9);
    }

    [Fact]
    public async Task A_late_reward_that_ends_pooling_loses_no_change_that_came_after_its_decision()
    {
        var host = await MemoryHost.Create(WithNoise(1), Agents.Catalog);
        host.MaxRecent = 2;
        await host.Decide();
        var late = await host.Decide(new() { Features = new Dictionary<string, IReadOnlyList<double>> { ["1"] = [0] } });
        await host.Put(WithNoise(10));

        // A block is learned as a whole, so the one in which the change lies gets no rewards here.
        for (var step = 0; step < 128; step++)
            await host.Decide();
        for (var step = 0; step < 300; step++)
            await host.Reward((await host.Decide()).Id, 1);
        await host.Reward(late.Id, 1);

        host.Now += 1000;
        Assert.Equal(1 / Math.Sqrt(1 + (300 / 100.0)), (await host.State()).Arms[0].Sd, 1e-9);
    }

    private static AgentDescription WithNoise(int noise) =>
        Agents.Describe($"{{ model: linear, noise: {noise}, weights: [{{ gamma: 1, sd: 1 }}], arms: [{{ features: [1] }}] }}");
}
