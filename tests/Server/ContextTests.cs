using System.Text.Json.Nodes;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>Named context, unlisted arms and rankings, over HTTP.</summary>
public abstract class ContextTests(Served served)
{
    private const string Ranking = """
        { "id": "page-1", "subject": "ann", "count": 2, "arms": ["video", "story-17", "list"],
          "context": { "device": "phone", "age": 34, "member": true, "tags": ["a", "b"], "place": { "country": "NL" } },
          "features": { "story-17": { "topic": "sport", "words": 540, "halfLife": "short" } } }
        """;

    private Api Api => served.Api;

    [Fact]
    public async Task Each_slot_of_a_ranking_is_a_decision_with_its_own_id_reward_and_row()
    {
        var agent = await Api.Create("{ model: contextual, arms: [video, { name: list, features: { halfLife: long } }] }");
        var first = await Api.Post($"{agent}/decisions", Ranking);
        var slots = first.Json["ranking"]!.AsArray();
        Assert.Equal(("page-1", first["arm"]), ((string?)slots[0]!["id"], (string?)slots[0]!["arm"]));
        Assert.Equal(2, slots.Select(slot => (string?)slot!["arm"]).Distinct().Count());

        await (await served.Grain(agent)).Unload();
        Assert.Equal(first.Text, (await Api.Post($"{agent}/decisions", Ranking)).Text);
        Assert.Equal(first.Text, (await Api.Post($"{agent}/decisions", Ranking.Replace("page-1", "page-2"))).Text);
        (await Api.Post($"{agent}/rewards", new { subject = "ann", value = 1 })).IsProblem(400, "subject", "ranking");
        Assert.Equal("accepted", await Api.Reward(agent, (string)slots[1]!["id"]!, 1));

        var grain = await served.Grain(agent);
        var rows = await (await grain.OpenLog(null, null)).Rows(grain.ReadLog).ToListAsync();
        Assert.Equal([(1, 3, null), (2, 2, 1)], rows.Select(row => (row.Slot!.Value, row.Offered.Count, row.Reward)));
        Assert.DoesNotContain(first["arm"], rows[1].Offered);
        var sent = JsonNode.Parse(Ranking)!;
        Assert.All(rows, row => Assert.Equal(
            ("ann", sent["context"]!.ToJsonString(), sent["features"]!.ToJsonString()),
            (row.Subject, row.Context, row.Features)));

        // A page of the log may start inside a ranking.
        var cursor = await grain.OpenLog(null, null) with { After = DecisionId.PositionOf(rows[1].Decision.Id) - 1 };
        Assert.Equivalent(rows[1], Assert.Single((await grain.ReadLog(cursor)).Rows));

        var results = await Api.Get($"{agent}/results");
        Assert.Equal((2, 1), (results.Arms("decisions").Sum(), results.Arms("sum").Sum()));
        Assert.Equal(["video", "list", "story-17"], results.Json["arms"]!.AsArray().Select(arm => (string?)arm!["name"]));
    }

    [Fact]
    public async Task An_agent_with_no_arms_learns_from_observations_and_serves_flags_by_context()
    {
        var agent = await Api.Create("{ model: contextual, policy: greedy }");
        (await Api.Post($"{agent}/decisions")).IsProblem(400, "arms", "Offer some");
        Assert.Empty((await Api.Get($"{agent}/results")).Arms("sum"));

        var observations = from device in (string[])["phone", "desktop"]
                           from arm in (string[])["video", "list"]
                           let sum = (device == "phone") == (arm == "video") ? 300 : 50
                           select new { arm, count = 1000, sum, context = new { device }, features = new { kind = arm } };
        Assert.Equal("accepted", (await Api.Post($"{agent}/observations", new { observations }))["status"]);
        var state = await Api.Get(agent);
        Assert.Equal([0.5, 0.5], state.Arms("probability"));
        Assert.All(state.Json["arms"]!.AsArray(), arm => Assert.True((bool)arm!["unlisted"]!));

        await Api.Put($"{agent}/arms/video", new { features = new { kind = "video" } });
        await Api.Put($"{agent}/arms/list", new { features = new { kind = "list" } });
        foreach (var (device, arm) in new[] { ("phone", "video"), ("desktop", "list") })
        {
            var context = new { targetingKey = device, device };
            var flag = await Api.Post($"/ofrep/v1/evaluate/flags/{agent}", new { context });
            Assert.Equal(arm, flag["value"]);
        }

        Assert.Equal(204, (await Api.Delete($"{agent}/arms/video")).Status);
        Assert.Equal(204, (await Api.Delete($"{agent}/arms/list")).Status);
    }

    [Fact]
    public async Task A_restart_changes_no_belief_while_old_decisions_wait_for_their_windows()
    {
        var agent = await Api.Create("{ model: contextual, defaultReward: 0, rewardWindow: 1d }");
        var grain = await served.Grain(agent);
        for (var round = 0; round < 3; round++)
        {
            var decisions = await Task.WhenAll(Enumerable.Range(0, 600).Select(visit => grain.Decide(
                new() { Arms = ["a", $"b{visit % 3}"], Context = new() { ["user"] = $"{round}-{visit}", ["age"] = visit } },
                null)));
            await grain.Reward([.. decisions.Take(200).Select(each => new Reward { Decision = each.Id, Value = 1 })], null);
            await grain.Checkpoint();
        }

        var number = await served.NumberOf(agent);
        Assert.NotEqual(0, await served.Count($"snapshot_parts WHERE agent = {number}"));
        await CheckRestart();
        served.Clock.Advance(TimeSpan.FromDays(2));
        await grain.Checkpoint();
        Assert.Equal(0, await served.Count($"snapshot_parts WHERE agent = {number}"));
        await CheckRestart();
        Assert.Equal(1800, (await Api.Get($"{agent}/results")).Arms("settled").Sum());

        async Task CheckRestart()
        {
            served.Clock.Advance(TimeSpan.FromSeconds(1));
            var before = (await Api.Get(agent)).Text;
            await grain.Unload();
            Assert.Equal(before, (await Api.Get(agent)).Text);
        }
    }

    [Fact]
    public async Task Changed_parts_are_refused_once_their_snapshot_is_no_longer_the_stored_one()
    {
        var journal = served.Service<IJournal>();
        var agent = await served.NumberOf(await Api.Create("{ model: contextual }"));
        Assert.True(await journal.SaveSnapshot(agent, 10, "{}", new(null, [new(1, [1]), new(2, [2])])));
        Assert.True(await journal.SaveSnapshot(agent, 20, "{}", new(ChangedSince: 10, [new(2, [3])])));
        Assert.False(await journal.SaveSnapshot(agent, 30, "{}", new(ChangedSince: 10, [new(1, [4])])));
        Assert.Null(await journal.ReadSnapshotParts(agent, 10));
        Assert.Equal([1, 3], (await journal.ReadSnapshotParts(agent, 20))!.Select(part => part.Values![0]).Order());
    }

    [Fact]
    public async Task Retention_erases_the_contexts_that_the_state_is_shown_in()
    {
        var agent = await Api.Create("{ model: contextual, arms: [a, b], rewardWindow: 1m, retention: 1h }");
        await Api.Decide(agent, new { context = new { email = "ann@example.com" } });
        Assert.Contains("ann@example.com", (await Api.Get(agent)).Text);
        served.Clock.Advance(TimeSpan.FromHours(2));
        await (await served.Grain(agent)).Checkpoint();
        Assert.DoesNotContain("ann@example.com", (await Api.Get(agent)).Text);
        Assert.Equal(0, await served.Count("snapshots WHERE state LIKE '%ann@example.com%'"));
    }

    [Fact]
    public async Task Values_of_any_kind_and_size_are_taken()
    {
        var agent = await Api.Create("{ model: contextual, arms: [a, b], clock: wall, minProbability: 0.4 }");
        string[] values = ["1", "\"one\"", "1e308", "-1e308", "1798000000", """[1, "a", null, {"b": [2]}]""", "null", "{}"];
        foreach (var value in values)
        {
            var decision = await Api.Decide(
                agent,
                $$"""{"context": {"x": {{value}}}, "features": {"a": {"x": {{value}}}, "b": [1, 2], "c": {}, "d": null} }""");
            Assert.Equal(0.25, decision.Probability, 1e-9);
            await Api.Reward(agent, decision.Id, value.Length);
        }

        Assert.All((await Api.Get(agent)).Arms("mean"), mean => Assert.InRange(mean, 0, 30));
    }

    [Fact]
    public async Task Bad_context_is_refused_with_its_field()
    {
        static string List(int count, Func<int, string> item) => $"[{string.Join(',', Enumerable.Range(0, count).Select(item))}]";
        static string Vector(int count) => List(count, _ => "1");
        static string Nested(int depth) => depth == 0 ? "1" : $$"""{"k": {{Nested(depth - 1)}} }""";

        var agent = await Api.Create("{ model: contextual, arms: [a, b] }");
        (string Body, string Place, string Cause)[] cases =
        [
            ("""{"context": {"place": {"x": 1e999}}}""", "context.place.x", "not finite"),
            ("""{"context": {"age": NaN}}""", "context.age", "not finite"),
            ("""{"features": {"a": {"v": [1, -Infinity]}}}""", "features.a.v[1]", "not finite"),
            ("""{"features": {"a": {}, "b": 3}}""", "features.b", "single value"),
            ("""{"context": [1]}""", "context", "a list"),
            ($$"""{"context": {"deep": {{Nested(9)}} } }""", "context.deep.k", "nesting"),
            ($$"""{"context": {"deep": {{Nested(40)}} } }""", "context.deep.k", "nesting"),
            ($$"""{"context": {"v": {{Vector(2049)}} } }""", "context.v[2048]", "2,048"),
            ($$"""{"context": {"v": "{{new string('x', 70_000)}}"} }""", "context", "65,536"),
            ($$"""{"context": {"v": {{Vector(200)}} }, "features": {"a": {"v": {{Vector(200)}} } } }""", "features.a", "32,768"),
            ($$"""{"context": {"v": {{Vector(2000)}} }, "arms": {{List(600, arm => $"\"{arm}\"")}} }""", "context", "1,000,000"),
            ($$"""{"arms": {{List(1001, arm => $"\"{arm}\"")}} }""", "arms", "1,000"),
            ("""{"arms": ["a", " c"]}""", "arms[1]", "space"),
            ("""{"count": 0}""", "count", "1 to 100"),
        ];
        foreach (var (body, place, cause) in cases)
            (await Api.Post($"{agent}/decisions", body)).IsProblem(400, place, cause);
        Assert.Equal("0", (await Api.Get(agent))["decisions"]);

        var plain = await Api.Create("{ arms: [a, b] }");
        (await Api.Post($"{plain}/decisions", new { count = 2 })).IsProblem(400, "count", "contextual");
        (await Api.Post($"{plain}/decisions", """{"features": {"a": {"x": 1}}}""")).IsProblem(400, "features", "contextual");
        Assert.Null((await Api.Get(plain)).Json["fields"]);
    }
}
