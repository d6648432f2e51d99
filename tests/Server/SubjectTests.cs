using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Subjects, and several rewards for one decision.</summary>
public abstract class SubjectTests(Served served)
{
    private const string Level = "model: ar1, arms: [{ gamma: 1, sd: 1000, noise: 1 }]";

    private Api Api => served.Api;

    [Theory, InlineData("rewardWindow: 1h"), InlineData("rewardWindow: 1m, sticky: 1h")]
    public async Task A_subject_keeps_its_decision_and_counts_once(string settings)
    {
        var agent = await Api.Create($"{{ arms: [a, b, c], {settings} }}");
        var visit = new { subject = "ann" };
        var together = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => Api.Decide(agent, visit)));
        var first = Assert.Single(together.Distinct());

        served.Clock.Advance(TimeSpan.FromMinutes(59));
        await (await served.Grain(agent)).Unload();
        Assert.Equal(first, await Api.Decide(agent, visit));
        Assert.Equal("1", (await Api.Get(agent))["decisions"]);

        served.Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.NotEqual(first.Id, (await Api.Decide(agent, visit)).Id);
    }

    [Fact]
    public async Task A_subject_gets_a_new_decision_if_its_arm_is_paused_removed_or_not_offered()
    {
        var agent = await Api.Create("{ arms: [a, b, c, d] }");
        async Task<Chosen> Visit(params string[] arms) =>
            await Api.Decide(agent, new { subject = "ann", arms = arms is [] ? null : arms });

        await Visit("a");
        Assert.Equal("b", (await Visit("b")).Arm);
        Assert.Equal("b", (await Visit()).Arm);
        await Api.Put($"{agent}/arms/b", new { paused = true });
        Assert.Equal("c", (await Visit("b", "c")).Arm);
        await Api.Delete($"{agent}/arms/c");
        var last = await Visit();
        Assert.Matches("a|d", last.Arm);

        Assert.Equal("accepted", (await Api.Post($"{agent}/rewards", new { subject = "ann", value = 1 }))["status"]);
        Assert.Equal(["open", "open", "open", "rewarded"], (await Api.Log(agent)).Select(row => row[5]));
        (await Api.Post($"{agent}/rewards", new { subject = "Ann", value = 1 })).IsProblem(404, "subject");
    }

    // With so many decisions after it, the rewarded one is in the backlog.
    [Theory]
    [InlineData("sum", 0, 51), InlineData("sum", 1100, 51), InlineData("max", 0, 40), InlineData("max", 1100, 40)]
    [InlineData("first", 0, 1)]
    public async Task Several_rewards_make_one_outcome(string combine, int laterDecisions, double outcome)
    {
        var agent = await Api.Create($"{{ {Level}, combine: {combine} }}");
        var decision = await Api.Decide(agent, new { subject = "ann" });
        await Api.DecideMany(agent, laterDecisions);
        async Task<string[]> Report(params object[] rewards)
        {
            var answer = await Api.Post($"{agent}/rewards", rewards);
            return [.. answer.Json["results"]!.AsArray().Select(each => (string)each!["status"]!)];
        }

        var further = combine == "first" ? "duplicate" : "accepted";
        var order = new { subject = "ann", id = "order-1", value = 40 };
        Assert.Equal(
            new[] { "accepted", further, "duplicate" }, await Report(new { decision = decision.Id, value = 1 }, order, order));
        await (await served.Grain(agent)).Checkpoint();
        Assert.Equal(new[] { further }, await Report(new { subject = "ann", value = 10 }));
        await (await served.Grain(agent)).Unload();
        Assert.Equal(new[] { "duplicate" }, await Report(new { decision = decision.Id, order.id, order.value }));

        for (var stage = 0; stage < 2; stage++)
        {
            served.Clock.Advance(TimeSpan.FromMinutes(6));
            Assert.Equal(outcome / (1 + 1e-6), (await Api.Get(agent)).Arms("mean")[0], 1e-9);
            var results = await Api.Get($"{agent}/results");
            Assert.Equal([outcome], results.Arms("sum"));
            Assert.Equal([1], results.Arms("rewarded"));
        }

        Assert.Equal(new[] { combine == "first" ? "duplicate" : "late" }, await Report(new { subject = "ann", value = 1000 }));
        Assert.Equal($"{outcome} rewarded", string.Join(' ', (await Api.Log(agent))[0][4..6]));
        Assert.Equal(new double[] { 1 + laterDecisions }, (await Api.Get($"{agent}/results")).Arms("settled"));
    }

    [Fact]
    public async Task A_repeated_reward_is_not_taken_for_the_subjects_next_decision()
    {
        var agent = await Api.Create($"{{ {Level}, sticky: 0s }}");
        var order = new { subject = "ann", id = "order-1", value = 1 };
        await Api.Decide(agent, new { subject = "ann" });
        await Api.Post($"{agent}/rewards", order);
        await Api.Decide(agent, new { subject = "ann" });
        await Api.Decide(agent, new { subject = "bob" });
        Assert.Equal("duplicate", (await Api.Post($"{agent}/rewards", order))["status"]);
        Assert.Equal("accepted", (await Api.Post($"{agent}/rewards", order with { subject = "bob" }))["status"]);
    }

    [Fact]
    public async Task Retention_erases_subjects()
    {
        var agent = await Api.Create($"{{ {Level}, combine: sum, rewardWindow: 1m, retention: 1h }}");
        await Api.Decide(agent, new { subject = "private-name", context = new { mail = "private-name" } });
        await Api.Post($"{agent}/rewards", new { subject = "private-name", id = "1", value = 1 });
        served.Clock.Advance(TimeSpan.FromHours(2));
        await (await served.Grain(agent)).Checkpoint();

        var number = await served.NumberOf(agent);
        Assert.Equal(0, await served.Count($"journal WHERE agent = {number} AND kind <> 5"));
        Assert.Equal(0, await served.Count($"snapshots WHERE agent = {number} AND state LIKE '%private-name%'"));
        Assert.Equal(new double[] { 1 }, (await Api.Get($"{agent}/results")).Arms("sum"));
    }

    [Fact]
    public async Task Subjects_and_contexts_stay_text_in_the_log()
    {
        var agent = await Api.Create("{ arms: [a] }");
        const string Context = """{"age":34,"Place":{"名":"é, or not"},"none":null}""";
        await Api.Decide(agent, $$"""{"subject": "=1+1", "context": {{Context}}}""");
        var quoted = Context.Replace("\"", "\"\"");
        Assert.EndsWith($",open,a,,'=1+1,false,,\"{quoted}\",false\n", (await Api.Get($"{agent}/log")).Text);
    }

    [Theory]
    [InlineData("rewards", """{"subject": "ann", "decision": "1", "value": 1}""", "subject", "not both")]
    [InlineData("rewards", """{"value": 1}""", "decision", "missing")]
    [InlineData("rewards", """{"subject": " ", "value": 1}""", "subject", "empty")]
    [InlineData("decisions", """{"subject": "a\nb"}""", "subject", "control character")]
    [InlineData("decisions", """{"context": [1]}""", "context", "a list")]
    public async Task Bad_input_names_its_field_and_changes_nothing(string route, string body, string field, string cause)
    {
        var agent = await Api.Create("{ arms: [a] }");
        await Api.Decide(agent, new { id = "1", subject = "ann" });
        var before = (await Api.Get(agent)).Text;
        (await Api.Post($"{agent}/{route}", body)).IsProblem(400, field, cause);
        Assert.Equal(before, (await Api.Get(agent)).Text);
    }

    [Fact]
    public async Task A_context_past_the_limit_is_refused()
    {
        var agent = await Api.Create("{ arms: [a] }");
        var context = new JsonObject { ["text"] = new string('x', Serving.ServingLimits.ContextLength) };
        (await Api.Post($"{agent}/decisions", new { context })).IsProblem(400, "context", "limit");
    }
}
