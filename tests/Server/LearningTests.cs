using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>What a served agent believes, against the library's belief for the same history in order.</summary>
public abstract class LearningTests(Served served)
{
    public static TheoryData<string> Models => [.. Agents.Models.Keys];

    private Api Api => served.Api;

    [Theory, MemberData(nameof(Models))]
    public async Task Rewards_in_any_order_give_the_belief_of_the_history_in_order(string model)
    {
        var (agent, random) = (await Api.Create(Agents.Yaml(model)), new Random(1));
        List<(Chosen Decision, double? Reward)> history = [];
        Belief Oracle() => Agents.After(model, history.Select(each => (each.Decision.Place, each.Reward)));
        for (var step = 0; step < 300; step++)
        {
            history.Add((await Api.Decide(agent), null));
            if (random.Next(Math.Max(0, step - 60), step + 1) is var index && history[index].Reward is null)
            {
                history[index] = history[index] with { Reward = random.Next(2) };
                await Api.Reward(agent, history[index].Decision.Id, history[index].Reward!.Value);
            }

            if (step % 37 == 0)
                (await Api.Get(agent)).Holds(Oracle());
        }

        served.Clock.Advance(TimeSpan.FromMinutes(10));
        (await Api.Get(agent)).Holds(Oracle());
        await ArmGrainsHold(agent, model, Oracle(), steps: 300);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Beyond_1024_decisions_rewards_are_pooled_and_settle_exactly(string model)
    {
        var (agent, random) = (await Api.Create(Agents.Yaml(model, "policy: random")), new Random(2));
        var decisions = await Api.DecideMany(agent, 4000);
        var rewards = Array.ConvertAll(decisions, decision => random.NextDouble() < 0.2 + (0.2 * decision.Place) ? 1.0 : 0);
        Belief Oracle(Func<int, bool> isKnown) =>
            Agents.After(model, decisions.Select((decision, i) => (decision.Place, isKnown(i) ? rewards[i] : (double?)null)));
        Task<Answer> Report(IEnumerable<int> some) =>
            Api.Post($"{agent}/rewards", some.Select(i => new { decision = decisions[i].Id, value = rewards[i] }));

        // Only pooled rewards are known, also across a snapshot.
        await Report(Enumerable.Range(1, 2899).OrderBy(_ => random.Next()));
        await (await served.Grain(agent)).Checkpoint();
        await (await served.Grain(agent)).Unload();
        var (pooled, exact) = (await Api.Get(agent), Oracle(i => i is > 0 and < 2900));
        for (var arm = 0; arm < 3; arm++)
        {
            var sd = Math.Sqrt(exact.Variance(arm));
            Assert.Equal(exact.Mean(arm), pooled.Arms("mean")[arm], sd);

            // Pooling loses only the rewards' order within each block, so the belief is hardly less sure. auto learns its drift
            // from that order, and must stay within the factor of two that its intervals are allowed.
            Assert.InRange(pooled.Arms("sd")[arm] / sd, model == "auto" ? 0.5 : 0.9, model == "auto" ? 2 : 1.05);
        }

        // Part of the backlog settles, and then all of it.
        await Report(Enumerable.Range(2901, 1099).Reverse().Append(0));
        await Api.Get(agent);
        await Report([2900]);
        await Api.Decide(agent);
        var oracle = Oracle(_ => true);
        oracle.Advance();
        served.Clock.Advance(TimeSpan.FromMinutes(10));
        (await Api.Get(agent)).Holds(oracle);
        await ArmGrainsHold(agent, model, oracle, steps: 4001);
    }

    [Fact]
    public async Task The_copy_is_exact_with_1024_decisions_after_the_oldest_open_one()
    {
        var agent = await Api.Create(Agents.Yaml("ar1"));
        var decisions = await Api.DecideMany(agent, 1025);
        await Api.Post(
            $"{agent}/rewards",
            decisions.Index().Skip(1).Reverse().Select(each => new { decision = each.Item.Id, value = each.Index % 7 }));
        (await Api.Get(agent)).Holds(
            Agents.After("ar1", decisions.Select((each, i) => (each.Place, i > 0 ? i % 7 : (double?)null))));
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Restarts_and_reading_change_no_decision(string model)
    {
        var policy = model switch { "ar1" => "pids", "linear" => "pucb", "logistic" => "ts", _ => "ps" };
        async Task<string> Play(bool disturbs)
        {
            var (agent, random) = (await Api.Create(Agents.Yaml(model, $"policy: {policy}")), new Random(3));
            List<Chosen> decisions = [];
            for (var step = 0; step < 200; step++)
            {
                var features = new Dictionary<string, double[]> { ["2"] = [random.NextDouble(), 1] };
                decisions.Add(await Api.Decide(agent, model.StartsWith('l') ? new { features } : null));
                if (step >= 5)
                    await Api.Reward(agent, decisions[step - 5].Id, random.Next(2));
                if (disturbs && step is 60 or 150)
                    await (await served.Grain(agent)).Checkpoint();
                if (disturbs && step is 30 or 100 or 150)
                    await (await served.Grain(agent)).Unload();
                if (disturbs)
                    Assert.Equal((await Api.Get(agent)).Text, (await Api.Get(agent)).Text);
            }

            return string.Concat(decisions.Select(each => (each.Arm, each.Probability))) + (await Api.Get(agent))["arms"];
        }

        Assert.Equal(await Play(disturbs: false), await Play(disturbs: true));
    }

    [Fact]
    public async Task Arms_that_are_ahead_of_the_snapshot_count_nothing_twice()
    {
        var agent = await Api.Create(Agents.Yaml("ar1"));
        var (grain, number) = (await served.Grain(agent), await served.NumberOf(agent));
        List<(int, double?)> history = [];
        async Task Play()
        {
            for (var step = 0; step < 20; step++)
            {
                var decision = await Api.Decide(agent);
                await Api.Reward(agent, decision.Id, step);
                history.Add((decision.Place, step));
            }

            await grain.Checkpoint();
        }

        await Play();
        var older = (await served.Service<IJournal>().Open(await served.KeyOf(agent)))!.Snapshot;
        await Play();
        await served.Database.Write(session =>
            session.Execute("UPDATE snapshots SET position = 1, state = @1 WHERE agent = @0", number, older));
        await grain.Unload();
        await Play();
        await ArmGrainsHold(agent, "ar1", Agents.After("ar1", history), steps: 60);
    }

    [Fact]
    public async Task An_agent_that_waits_for_its_windows_learns_nothing_before_they_close()
    {
        var agent = await Api.Create("{ model: modulated, arms: [{ prior: { beta: [1, 1] }, redraw: 0, count: "
            + "2 }], rewardWindow: 60s, defaultReward: 0, waitForWindow: true }");
        var (fast, slow) = (await Api.Decide(agent, new { arms = "1" }), await Api.Decide(agent, new { arms = "2" }));
        await Api.Decide(agent, new { arms = "1" });
        await Api.Decide(agent, new { arms = "2" });
        foreach (var (seconds, click) in new[] { (1, fast), (49, slow) })
        {
            served.Clock.Advance(TimeSpan.FromSeconds(seconds));
            await Api.Reward(agent, click.Id, 1);
            Assert.Equal(new double[] { Math.Sqrt(1.0 / 12), Math.Sqrt(1.0 / 12) }, (await Api.Get(agent)).Arms("sd"));
        }

        // One click and one default each: Beta(2, 2).
        await served.Restart();
        served.Clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal(new double[] { Math.Sqrt(0.05), Math.Sqrt(0.05) }, (await Api.Get(agent)).Arms("sd"));
        Assert.Equal(
            ["1 rewarded", "1 rewarded", "0 defaulted", "0 defaulted"],
            (await Api.Log(agent)).Select(row => $"{row[4]} {row[5]}"));
    }

    [Fact]
    public async Task A_decision_keeps_the_window_and_the_default_that_it_was_made_under()
    {
        const string Model = "model: ar1, arms: [{ gamma: 1, sd: 1, noise: 1 }]";
        var agent = await Api.Create($"{{ {Model}, rewardWindow: 1h }}");
        var patient = await Api.Decide(agent);
        await Api.Put(agent, Make.Json($"{{ {Model}, rewardWindow: 1s, defaultReward: 4 }}"));
        var hasty = await Api.Decide(agent);
        served.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(new double[] { 2 }, (await Api.Get(agent)).Arms("mean"));
        Assert.Equal(("late", "duplicate"), (await Api.Reward(agent, hasty.Id, 100), await Api.Reward(agent, hasty.Id, 100)));
        Assert.Equal("accepted", await Api.Reward(agent, patient.Id, 5));
        Assert.Equal(3, (await Api.Get(agent)).Arms("mean")[0], 1e-12);
        Assert.Equal("1", (await Api.Get(agent))["rewards"]);
    }

    [Fact]
    public async Task On_the_wall_clock_a_reward_fades_from_its_decision_and_the_future_keeps_the_pace_of_traffic()
    {
        var agent = await Api.Create("{ model: ar1, clock: wall, rewardWindow: 1d, arms: [{ halfLife: 6h, sd: 1, noise: 1 }] }");
        var decision = await Api.Decide(agent);
        served.Clock.Advance(TimeSpan.FromSeconds(4096));
        await Api.Decide(agent);
        served.Clock.Advance(TimeSpan.FromSeconds((6 * 3600) - 4096));
        await Api.Reward(agent, decision.Id, 4);

        var oracle = Make.Ar1(new Ar1Arm { HalfLife = 21600 / 4096.0, Sd = 1, Noise = 1 }).CreateBelief();
        oracle.Observe(0, 4);
        oracle.Advance(21600 / 4096.0);
        var state = await Api.Get(agent);
        state.Holds(oracle);
        Assert.Equal(1, state.Arms("mean")[0], 1e-9);
        Assert.Equal(21600, state.Arms("halfLifeSeconds")[0]);
        Assert.Equal(21600 / 4096.0, state.Arms("halfLife")[0], 1e-5);
    }

    [Theory]
    [InlineData("arms: [a, b]")]
    [InlineData("model: modulated, arms: [{ name: a, prior: { beta: [1, 1] }, halfLife: 1d }, { name: b, prior: 0.5 }]")]
    [InlineData(
        "model: logistic, weights: [{ halfLife: 1d, sd: 1 }], arms: [{ name: a, features: [1] }, { name: b, features: [-1] }]")]
    public async Task Past_data_warms_an_agent_once_and_only_before_its_last_step(string model)
    {
        var (agent, now) = (await Api.Create($"{{ {model}, clock: wall }}"), served.Clock.GetUtcNow());
        var observations = Enumerable.Range(0, 200).Select(i =>
            new { arm = i % 2 == 0 ? "a" : "b", value = i % 2 == 0 || i % 6 == 1 ? 1 : 0, at = now.AddSeconds(i - 200) });
        Assert.Equal("accepted", (await Api.Post($"{agent}/observations", new { id = "past", observations }))["status"]);
        Assert.Equal("duplicate", (await Api.Post($"{agent}/observations", new { id = "past", observations }))["status"]);
        (await Api.Post($"{agent}/observations", new { observations })).IsProblem(409, "observations[0].at");
        var state = await Api.Get(agent);
        Assert.Equal("200", state["observations"]);
        Assert.InRange(state.Arms("probability")[0], 0.95, 1);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task Observations_are_steps_in_order(string model)
    {
        var agent = await Api.Create(Agents.Yaml(model));
        var history = Enumerable.Range(0, 2000).Select(i => (Arm: i * i % 3, Reward: (double?)(i % 5 / 4))).ToList();
        await Api.Post(
            $"{agent}/observations",
            new { observations = history.Select(each => new { arm = $"{each.Arm + 1}", value = each.Reward }) });
        (await Api.Get(agent)).Holds(Agents.After(model, history));
    }

    [Fact]
    public async Task Features_of_a_request_count_for_its_reward()
    {
        var agent = await Api.Create("{ model: linear, noise: 1, weights: [{ gamma: 1, sd: 1 }, { gamma: 1, sd: 1 }], arms: "
            + "[{ name: probe, features: [0, 1] }, free] }");
        (await Api.Post($"{agent}/decisions")).IsProblem(400, "features.free", "no features");
        var decision = await Api.Decide(agent, """{"arms": ["free"], "features": {"free": [0, 2]}}""");
        await Api.Delete($"{agent}/arms/free");
        await Api.Reward(agent, decision.Id, 5);

        // The second weight's posterior mean is 2 × 5 / (2² + 1).
        Assert.Equal(2, (await Api.Get(agent)).Arms("mean").Single(), 1e-12);
        Assert.EndsWith(
            ",free,1,5,rewarded,free,\"{\"\"free\"\":[0,2]}\",,false,,,false\n", (await Api.Get($"{agent}/log")).Text);
    }

    [Fact]
    public async Task New_parameters_keep_the_evidence_and_hold_from_their_place_in_the_history()
    {
        var agent = await Api.Create("{ model: ar1, arms: [{ gamma: 1, sd: 1, noise: 1 }] }");
        var before = await Api.Decide(agent);
        Assert.Equal(200, (await Api.Put($"{agent}/arms/1", new { mean = 3, gamma = 1, sd = 2, noise = 2 })).Status);
        await Api.Reward(agent, (await Api.Decide(agent)).Id, 1);
        await Api.Reward(agent, before.Id, 8);

        // Precisions of ¼ for the new prior, 1 for the reward under the old noise, and ¼ for that under the new.
        await (await served.Grain(agent)).Checkpoint();
        await (await served.Grain(agent)).Unload();
        Assert.Equal(((3 / 4.0) + 8 + (1 / 4.0)) / 1.5, (await Api.Get(agent)).Arms("mean")[0], 1e-12);

        var coin = await Api.Create("{ model: modulated, arms: [{ prior: { beta: [1, 1] }, redraw: 0 }] }");
        await Api.Post($"{coin}/observations", new { observations = Enumerable.Repeat(new { arm = "1", value = 1 }, 6) });
        var changed = await Api.Put($"{coin}/arms/1", Make.Json("{ prior: { beta: [2, 4] }, redraw: 0.001 }"));

        // Six wins on the new prior, and one step in which it may be redrawn.
        Assert.Equal((0.999 * 8 / 12) + (0.001 * 2 / 6), changed.Arms("mean")[0], 1e-9);
    }

    // A level that never drifts has the same posterior whether its rewards are pooled or not.
    [Theory, InlineData(1), InlineData(5)]
    public async Task Changes_that_wait_in_the_backlog_lose_no_reward_and_the_last_holds_from_the_first(int changes)
    {
        static string WithNoise(int noise) => $"{{ model: ar1, arms: [{{ gamma: 1, sd: 1, noise: {noise} }}] }}";
        var agent = await Api.Create(WithNoise(1));
        List<Chosen> decisions = [await Api.Decide(agent)];
        for (var change = 1; change <= changes; change++)
        {
            await Api.Put(agent, Make.Json(WithNoise(1 + change)));
            decisions.AddRange(await Api.DecideMany(agent, 200));
        }

        // The second decision stays open, so the backlog starts just where the first change lies.
        decisions.AddRange(await Api.DecideMany(agent, 1025));
        await Api.Post(
            $"{agent}/rewards", decisions.Where((_, i) => i != 1).Select(decision => new { decision = decision.Id, value = 1 }));
        served.Clock.Advance(TimeSpan.FromSeconds(1));
        var precision = 2 + ((decisions.Count - 2) / Math.Pow(1 + changes, 2));
        Assert.Equal(1 / Math.Sqrt(precision), (await Api.Get(agent)).Arms("sd")[0], 1e-9);
    }

    [Fact]
    public async Task Arms_come_and_go_while_the_agent_is_live()
    {
        var agent = await Api.Create("{ arms: [a, b], seed: 1 }");
        var decisions = await Api.DecideMany(agent, 1000);
        await Api.Post($"{agent}/rewards", decisions.Skip(1).Select((each, i) => new { decision = each.Id, value = i % 3 }));
        Assert.Equal(201, (await Api.Put($"{agent}/arms/new")).Status);
        Assert.Contains(await Api.DecideMany(agent, 50), decision => decision.Arm == "new");

        await (await served.Grain(agent)).Checkpoint();
        Assert.Equal(204, (await Api.Delete($"{agent}/arms/{decisions[0].Arm}")).Status);
        Assert.Equal("accepted", await Api.Reward(agent, decisions[0].Id, 1));
        Assert.DoesNotContain(await Api.DecideMany(agent, 50), decision => decision.Arm == decisions[0].Arm);
        await (await served.Grain(agent)).Checkpoint();
        served.Clock.Advance(TimeSpan.FromMinutes(10));
        await (await served.Grain(agent)).Checkpoint();

        // The joint posterior, and the part of the one arm that is left and has had rewards.
        Assert.Equal(2, await served.Count($"posteriors WHERE agent = {await served.NumberOf(agent)}"));

        var log = await Api.Log(agent);
        Assert.Equal(("a|b", "a|b|new"), (log[0][6], log[1000][6]));
        Assert.Equal(3, (await Api.Put(agent, """{"arms": ["a", "b"]}""")).Arms("mean").Length);
    }

    [Theory, InlineData("pucb", ""), InlineData("pids", ""), InlineData("pucb", "defaultReward: 0, waitForWindow: true")]
    public async Task A_new_arm_does_not_take_all_traffic_while_its_rewards_are_awaited(string policy, string settings)
    {
        var agent = await Api.Create($"{{ arms: [a, b], policy: {policy}, rewardWindow: 1h, seed: 1, {settings} }}");
        var observations = Enumerable.Range(0, 1000).Select(
            i => new { arm = i % 2 == 0 ? "a" : "b", value = i % 10 == 0 || i % 14 == 1 ? 1 : 0 });
        await Api.Post($"{agent}/observations", new { observations });
        await Api.Put($"{agent}/arms/new");
        Assert.InRange((await Api.DecideMany(agent, 500)).Count(decision => decision.Arm == "new"), 1, 350);
    }

    [Fact]
    public async Task Retention_prunes_settled_rows_and_their_ids_and_never_the_belief()
    {
        var agent = await Api.Create(Agents.Yaml("ar1", "rewardWindow: 1m, retention: 1h"));
        var old = await Api.Decide(agent, new { id = "old" });
        await Api.Reward(agent, "old", 3);
        served.Clock.Advance(TimeSpan.FromMinutes(59));
        var recent = await Api.Decide(agent);
        await (await served.Grain(agent)).Unload();
        served.Clock.Advance(TimeSpan.FromMinutes(3));
        await served.Service<Silo.StorageCleanup>().RunOnce(default);

        await (await served.Grain(agent)).Unload();
        Assert.Equal([recent.Id], (await Api.Log(agent)).Select(row => row[1]));
        (await Api.Post($"{agent}/rewards", new { decision = "old", value = 1 })).IsProblem(404);
        (await Api.Get(agent)).Holds(Agents.After("ar1", [(old.Place, 3), (recent.Place, null)]));
        await Api.Decide(agent, new { id = "old" });
        Assert.Equal("3", (await Api.Get(agent))["decisions"]);
    }

    private async Task ArmGrainsHold(string agent, string model, Belief oracle, long steps)
    {
        await (await served.Grain(agent)).Checkpoint();
        var number = await served.NumberOf(agent);
        var belief = (ServedBelief)Agents.Belief(model);
        int[] armIds = [1, 2, 3];
        foreach (var (index, id) in (Agents.Describe(Agents.Yaml(model)).Served.HasJointPosterior ? [0] : armIds).Index())
        {
            var posterior = await served.Service<IArmGrains>().Read(number, id);
            belief.Load(index, new PosteriorLearner(Agents.Catalog, Clock.Decisions).View(posterior!, armIds, steps));
        }

        for (var arm = 0; arm < 3; arm++)
        {
            Assert.Equal(oracle.Mean(arm), belief.Mean(arm), 1e-9);
            Assert.Equal(oracle.NoiseVariance(arm), belief.NoiseVariance(arm), 1e-9);
        }
    }
}
