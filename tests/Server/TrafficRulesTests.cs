using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Holdouts, pauses and floors, and the requests that change them.</summary>
public abstract class TrafficRulesTests(Served served)
{
    // The arms are known, so the policy always wants the second.
    private const string Known = "model: ar1, arms: [{ name: a, gamma: 1, sd: 0, noise: 1 }, "
        + "{ name: b, mean: 1, gamma: 1, sd: 0, noise: 1 }, { name: c, gamma: 1, sd: 0, noise: 1, minProbability: 0.15 }]";

    private const int HoldoutColumn = 9;

    private Api Api => served.Api;

    [Theory, InlineData(true), InlineData(false)]
    public async Task Arms_are_drawn_with_the_probabilities_that_are_logged(bool hasSubjects)
    {
        const int Decisions = 2000;
        var agent = await Api.Create($"{{ {Known}, control: a, holdout: 0.25, minProbability: 0.05, seed: 1 }}");
        double[] expected = [0.25, 0.6, 0.15];
        Assert.Equal(expected, (await Api.Get(agent)).Arms("probability"), (a, b) => Math.Abs(a - b) < 1e-12);

        await Visit(agent, Decisions, hasSubjects);
        var log = await Api.Log(agent);
        foreach (var (name, probability) in "abc".Zip(expected))
        {
            var rows = Array.FindAll(log, row => row[2] == $"{name}");
            Assert.All(rows, row => Assert.Equal(probability, double.Parse(row[3], provider: null), 1e-12));
            Assert.All(rows, row => Assert.Equal(name == 'a' ? "true" : "false", row[HoldoutColumn]));
            NearShare(probability, rows.Length, Decisions);
        }

        Assert.Equal(log.Count(row => row[2] == "a"), (int)(await Api.Get($"{agent}/results")).Json["holdout"]!["decisions"]!);
    }

    [Fact]
    public async Task A_subjects_place_in_the_holdout_is_stable_and_independent_between_agents()
    {
        const int Subjects = 600;
        async Task<HashSet<string>> HeldOut(string agent, double holdout)
        {
            await Api.Put(agent, Make.Json($"{{ {Known}, control: a, holdout: {holdout}, sticky: 0s, seed: 1 }}"));
            await Visit(agent, Subjects, hasSubjects: true);
            return [.. (await Api.Log(agent))[^Subjects..].Where(row => row[HoldoutColumn] == "true").Select(row => row[8])];
        }

        var first = await HeldOut("first", 0.5);
        await served.Restart();
        Assert.Equal(first.Order(), (await HeldOut("first", 0.5)).Order());
        Assert.ProperSuperset(first, await HeldOut("first", 0.7));
        NearShare(0.25, first.Intersect(await HeldOut("second", 0.5)).Count(), Subjects);
    }

    [Fact]
    public async Task A_paused_arm_gets_no_decisions_and_keeps_its_parameters_and_what_was_learned()
    {
        var agent = await Api.Create("{ model: ar1, arms: [{ gamma: 1, sd: 1, noise: 1, count: 2 }], minProbability: 0.2 }");
        await Api.Reward(agent, (await Api.Decide(agent, new { arms = "1" })).Id, 8);
        var paused = await Api.Put($"{agent}/arms/1", new { paused = true });
        Assert.Equal([0, 1], paused.Arms("probability"));
        Assert.All(await Api.DecideMany(agent, 20), decision => Assert.Equal("2", decision.Arm));
        Assert.Equal("2", (await Api.Log(agent))[^1][6]);
        (await Api.Post($"{agent}/decisions", new { arms = "1" })).IsProblem(400, "arms", "paused");

        Assert.Equal(
            new double[] { 0, 1 }, (await Api.Put($"{agent}/arms/1", new { gamma = 1, sd = 1, noise = 1 })).Arms("probability"));
        (await Api.Delete($"{agent}/arms/2")).IsProblem(409, "paused");
        var resumed = await Api.Put($"{agent}/arms/1", new { paused = false });
        Assert.Equal([4, 0], resumed.Arms("mean"));
        Assert.Equal([0.8, 0.2], resumed.Arms("probability"), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public async Task A_patch_changes_what_it_names_and_the_changes_are_listed()
    {
        var agent = await Api.Create("{ arms: [a, b], goal: minimize, defaultReward: 0, policy: { kind: pucb, bonus: 1 } }");
        var created = served.Clock.GetUtcNow();
        served.Clock.Advance(TimeSpan.FromMinutes(1));
        await Patch(agent, """{"Control": "a", "holdout": 0.1, "default_reward": null, "policy": {"kind": "ts"}}""");
        await Patch(agent, "{}");
        await Api.Put($"{agent}/arms/b", new { paused = true });
        await Api.Put($"{agent}/arms/c");
        await Api.Delete($"{agent}/arms/b");
        (await Api.Delete($"{agent}/arms/a")).IsProblem(409, "control");

        var description = await Api.Get($"{agent}/description");
        Assert.Equal(["minimize", "a", "0.1"], new[] { "goal", "control", "holdout" }.Select(key => description[key]));
        Assert.Null(description.Json["defaultReward"]);

        var page = await Api.Get($"{agent}/changes?limit=2");
        var rest = await Api.Get($"{agent}/changes?after={page["next"]}");
        JsonNode?[] changes = [.. page.Json["changes"]!.AsArray(), .. rest.Json["changes"]!.AsArray()];
        Assert.Null(rest.Json["next"]);
        Assert.Equal(["paused b", "added c", "removed b"], changes[2..].Select(change => (string?)change!["summary"]));
        Assert.Equal([created, created.AddMinutes(1)], changes[..2].Select(change => (DateTimeOffset)change!["time"]!));
        var expected = JsonNode.Parse("""{"control": "a", "holdout": 0.1, "defaultReward": null, "policy": {"kind": "ts"}}""");
        Assert.True(JsonNode.DeepEquals(expected, changes[1]!["settings"]), changes[1]!.ToJsonString());
    }

    [Theory]
    [InlineData("", """{"control": "z"}""", "control", "no arm")]
    [InlineData("", """{"holdout": 0.1}""", "holdout", "control")]
    [InlineData("", """{"control": "a", "holdout": 1.1}""", "holdout", "out of range")]
    [InlineData("", """{"control": "a", "holdout": 0.8, "minProbability": 0.3}""", "holdout", "more than 1")]
    [InlineData("", """{"minProbability": 0.6}""", "minProbability", "more than 1")]
    [InlineData("", """{"combine": "mean"}""", "combine", "unknown")]
    [InlineData("", """{"sticky": "2d", "retention": "1d"}""", "sticky", "retention")]
    [InlineData("", """{"holdot": null, "contol": "a"}""", "contol", "control")]
    [InlineData("", """{"delay": 5}""", "delay", "experiment")]
    [InlineData("", "[]", "", "settings")]
    [InlineData("/arms/a", """{"paused": true}""", "paused", "no arm would be left")]
    [InlineData("/arms/a", """{"minProbability": 1}""", "minProbability", "more than 1")]
    [InlineData("/arms/a", """{"minProbability": -1}""", "minProbability", "out of range")]
    public async Task Rules_that_cannot_hold_are_refused_and_change_nothing(string path, string body, string field, string cause)
    {
        var agent = await Api.Create("{ arms: [a, { name: b, paused: true }], minProbability: 0.1 }");
        var before = (await Api.Get($"{agent}/description")).Text;
        (await Api.Send(path == "" ? "PATCH" : "PUT", agent + path, body)).IsProblem(400, field, cause);
        Assert.Equal(before, (await Api.Get($"{agent}/description")).Text);
    }

    [Fact]
    public async Task An_agent_whose_rules_cannot_hold_is_not_created()
    {
        (await Api.Put("unmade", """{"arms": ["a"], "control": "b"}""")).IsProblem(400, "control");
        Assert.Equal(0, await served.Count("agents WHERE name = 'unmade'"));
    }

    private static void NearShare(double expected, int count, int total) =>
        Check.Near(expected, new Estimate((double)count / total, Math.Sqrt(expected * (1 - expected) / total)));

    private async Task Patch(string agent, string body) => Assert.Equal(agent, (await Api.Send("PATCH", agent, body))["name"]);

    private Task Visit(string agent, int count, bool hasSubjects) => Parallel.ForAsync(
        0,
        count,
        new ParallelOptions { MaxDegreeOfParallelism = 64 },
        async (i, _) => await Api.Decide(agent, new { subject = hasSubjects ? $"visitor-{i}" : null }));
}
