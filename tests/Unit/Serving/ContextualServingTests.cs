using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>The serving engine with named context. Phones like video, and other devices like the list.</summary>
public sealed class ContextualServingTests
{
    private const double Liked = 0.6;
    private const double Disliked = 0.1;

    private static readonly string[] Devices = ["phone", "desktop"];

    private readonly Random _random = new(1);

    [Fact]
    public async Task Rewards_in_any_order_settle_to_the_belief_of_the_library()
    {
        var host = await Create("arms: [video, list]", maxRecent: 16);
        var belief = Agents.Describe("{ model: contextual, arms: [video, list] }").Model.CreateBelief();
        List<(string Id, double Value)> rewards = [];
        for (var step = 0; step < 300; step++)
        {
            var context = Visitor();
            var decision = await host.Decide(new() { Context = context });
            rewards.Add((decision.Id, Click(context, decision.Arm)));
            belief.Present(Encode(context));
            belief.Observe(decision.Arm == "video" ? 0 : 1, rewards[^1].Value);
            belief.Advance();
        }

        foreach (var (id, value) in rewards.OrderBy(_ => _random.Next()))
            await host.Reward(id, value);
        await host.Checkpoint();
        host.Restart();

        var probe = Encode(Visitor());
        belief.Present(probe);
        var served = await host.Run(batch => batch.View(probe, unlistedArms: 0).Belief);
        Assert.Equal((belief.Mean(0), belief.Mean(1), belief.Variance(0)), (served.Mean(0), served.Mean(1), served.Variance(0)));
    }

    // An average over contexts would show the arms as equal, and earn 0.35.
    [Theory, InlineData(""), InlineData("defaultReward: 0")]
    public async Task Late_rewards_are_learned_with_their_own_contexts_and_outlast_restarts(string settings)
    {
        const int Delay = 100;
        var host = await Create($"arms: [video, list], rewardWindow: 1h, {settings}", maxRecent: 16);
        Queue<(string Id, double Value)> waiting = [];
        var lateClicks = 0;
        for (var step = 1; step <= 3000; step++)
        {
            host.Now += 100;
            var context = Visitor();
            var decision = await host.Decide(new() { Context = context });
            var click = Click(context, decision.Arm);
            lateClicks += step > 2000 ? (int)click : 0;
            waiting.Enqueue((decision.Id, click));
            if (waiting.Count > Delay && waiting.Dequeue() is var (id, value) && (value > 0 || settings == ""))
                await host.Reward(id, value);
            if (step % 5 == 0)
                await host.Maintain();
            if (step % 1000 == 0)
                await CheckRestart(host);
        }

        Check.Binomial(Liked, tries: 1000, lateClicks);
    }

    // Counted as failures meanwhile, the decisions that are too young would take the belief down to 0.4.
    [Fact]
    public async Task Decisions_too_young_for_their_clicks_do_not_count_as_failures()
    {
        const int Delay = 300;
        var host = await Create("arms: [video], rewardWindow: 1h, defaultReward: 0", maxRecent: 16);
        Queue<string> waiting = [];
        for (var step = 1; step <= 3 * Delay; step++)
        {
            host.Now += 100;
            waiting.Enqueue((await host.Decide(new() { Context = Visitor() })).Id);
            if (waiting.Count > Delay && waiting.Dequeue() is var id && _random.NextDouble() < Liked)
                await host.Reward(id, 1);
        }

        host.Now += 1000;
        var mean = (await host.State()).Arms[0].Mean;
        Check.Near(Liked, new Estimate(mean, Math.Sqrt(Liked * (1 - Liked) / Delay)));
    }

    [Fact]
    public async Task A_checkpoint_writes_only_the_parts_that_changed()
    {
        var host = await Create("arms: [video, list]");
        async Task<long> PartsWrittenAfter(int visits)
        {
            var before = host.PartsWritten;
            for (var visit = 0; visit < visits; visit++)
                await host.Reward((await host.Decide(new() { Context = Visitor() })).Id, _random.Next(2));
            await host.Checkpoint();
            return host.PartsWritten - before;
        }

        var all = await PartsWrittenAfter(3000);

        // One visit has about ten weights, and as many groups.
        Assert.InRange(await PartsWrittenAfter(1), 1, 25);
        Assert.InRange(all, 100, int.MaxValue);
    }

    [Fact]
    public async Task The_state_says_which_field_matters_and_the_best_arm_for_its_values()
    {
        var host = await Create("arms: [video, list]");
        for (var step = 0; step < 1500; step++)
        {
            var context = Visitor();
            var decision = await host.Decide(new() { Context = context });
            await host.Reward(decision.Id, Click(context, decision.Arm));
        }

        var state = await host.State();
        var device = state.Fields![0];
        Assert.Equal(("device", null), (device.Name, device.HalfLife));
        Assert.InRange(device.ChanceMatters, 0.99, 1);
        Assert.Equal(["desktop list", "phone video"], device.Values.Select(value => $"{value.Value} {value.BestArm}").Order());
        Assert.Equal(1, device.Values.Sum(value => value.Share), 1e-9);
        Assert.Equal(3, state.Fields.Single(field => field.Name == "age").Values.Count);
        Assert.Empty(state.Fields.Single(field => field.Name == "user").Values);
        Assert.DoesNotContain(state.Fields, field => field.Name == "_trace");

        var results = await host.Results();
        Assert.Null(results.Leader);
        Assert.StartsWith("The best arm depends on the context. By device it is ", results.Conclusion);
        Assert.Contains("video for phone", results.Conclusion);
        Assert.All(results.Arms, arm => Check.Binomial(0.5, tries: 256, (long)(256 * arm.ChanceBest)));
    }

    [Fact]
    public async Task An_arm_never_seen_starts_from_its_features_and_old_ones_are_forgotten()
    {
        var host = await Create("");
        var sportChosen = 0;
        for (var step = 0; step < 1500; step++)
        {
            var features = new JsonObject { [$"sport-{step}"] = Topic("sport"), [$"tax-{step}"] = Topic("tax") };
            var decision = await host.Decide(new() { NamedFeatures = features });
            var isSport = decision.Arm == $"sport-{step}";
            sportChosen += step >= 1400 && isSport ? 1 : 0;
            await host.Reward(decision.Id, _random.NextDouble() < (isSport ? Liked : Disliked) ? 1 : 0);
        }

        Assert.InRange(sportChosen, 90, 100);
        var results = await host.Results();
        Assert.Equal(ServingLimits.Arms, results.Arms.Sum(arm => arm.Decisions));
        Assert.Equal(ServingLimits.Arms, results.Arms.Sum(arm => arm.Rewarded));
        Assert.Equal(("topic", true), (await host.State()).Fields!.Select(field => (field.Name, field.IsFeature)).Single());

        static JsonObject Topic(string topic) => new() { ["topic"] = topic };
    }

    // With nothing learned the policy is even, and the holdout gets b, a, c.
    [Fact]
    public async Task A_slots_probability_is_given_the_slots_above_it_holdout_included()
    {
        const double Holdout = 0.3;
        const int Rankings = 1500;
        var host = await Create($"arms: [a, b, c], control: b, holdout: {Holdout}");
        Dictionary<string, int> counts = [];
        for (var request = 0; request < Rankings; request++)
        {
            var ranking = (await host.Decide(new() { Count = 5 })).Ranking!;
            var order = string.Concat(ranking.Select(slot => slot.Arm));
            counts[order] = 1 + counts.GetValueOrDefault(order);
            Assert.Equal(Expected(order), ranking.Aggregate(1.0, (product, slot) => product * slot.Probability), 1e-6);
        }

        Assert.Equal(6, counts.Count);
        Assert.All(counts, order => Check.Binomial(Expected(order.Key), Rankings, order.Value));

        static double Expected(string order) => ((1 - Holdout) / 6) + (order == "bac" ? Holdout : 0);
    }

    // The worse arm's rate in the top slot is what counts, though it is nearly always seen in the second.
    [Fact]
    public async Task A_slots_effect_is_not_taken_for_its_arms()
    {
        const double SecondSlot = 0.25;
        var host = await Create("arms: [good, fair], minProbability: 0.15");
        for (var request = 0; request < 3000; request++)
        {
            foreach (var (index, slot) in (await host.Decide(new() { Count = 2 })).Ranking!.Index())
            {
                var rate = (slot.Arm == "good" ? 0.3 : 0.2) * (index == 0 ? 1 : SecondSlot);
                await host.Reward(slot.Id, _random.NextDouble() < rate ? 1 : 0);
            }
        }

        var fair = (await host.State()).Arms[1];
        Check.Near(0.2, new Estimate(fair.Mean, Math.Sqrt(0.2 * 0.8 / (0.15 * 3000))));
    }

    private static async Task<MemoryHost> Create(string settings, int maxRecent = Settlement.DefaultMaxRecent)
    {
        var host = await MemoryHost.Create(Agents.Describe($"{{ model: contextual, seed: 1, {settings} }}"), Agents.Catalog);
        host.MaxRecent = maxRecent;
        return host;
    }

    private static double[] Encode(JsonObject context)
    {
        var writer = new ContextWriter();
        writer.Start();
        writer.Add(context, default);
        writer.StartArm(0, "video");
        writer.StartArm(1, "list");
        return writer.Written.ToArray();
    }

    private static async Task CheckRestart(MemoryHost host)
    {
        host.Now += 1000;
        await host.Maintain();
        await host.Checkpoint();
        var before = JsonSerializer.Serialize(await host.State());
        host.Restart();
        Assert.Equal(before, JsonSerializer.Serialize(await host.State()));
    }

    private JsonObject Visitor() => new()
    {
        ["device"] = Devices[_random.Next(Devices.Length)],
        ["age"] = _random.Next(18, 80),
        ["user"] = $"user-{_random.Next()}",
        ["_trace"] = "abc",
    };

    private double Click(JsonObject context, string arm) =>
        _random.NextDouble() < (((string?)context["device"] == "phone") == (arm == "video") ? Liked : Disliked) ? 1 : 0;
}
