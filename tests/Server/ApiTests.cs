using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>The HTTP API in development mode.</summary>
public abstract class ApiTests(Served served)
{
    private Api Api => served.Api;

    [Fact]
    public async Task An_agent_is_created_kept_listed_and_deleted_with_its_rows()
    {
        Assert.Equal(201, (await Api.Put("life", """{"arms": ["a", "b"]}""")).Status);
        Assert.Equal(200, (await Api.Put("life", """{"arms": ["b"], "policy": "ts"}""")).Status);
        (await Api.Put("life", Make.Json(Agents.Yaml("ar1")))).IsProblem(409, "model is auto");
        (await Api.Put("life", """{"arms": ["a"], "clock": "wall"}""")).IsProblem(409, "clock is decisions");
        await Api.Put("lifeboat", """{"arms": ["a"]}""");
        (await Api.Delete("lifeboat/arms/a")).IsProblem(409, "last arm");
        (await Api.Delete("lifeboat/arms/b")).IsProblem(404);
        Assert.Equal("""{"agents":["life"],"next":"life"}""", (await Api.Get("/v1/agents?after=lif&limit=1")).Text);
        Assert.Equal("lifeboat", (string?)(await Api.Get("/v1/agents?after=life")).Json["agents"]![0]);

        var decision = await Api.Decide("life");
        var number = await served.NumberOf("life");
        await (await served.Grain("life")).Checkpoint();
        Assert.Equal(204, (await Api.Delete("life")).Status);
        foreach (var table in new[] { "journal", "snapshots", "posteriors" })
            Assert.Equal(0, await served.Count($"{table} WHERE agent = {number}"));
        (await Api.Get("life")).IsProblem(404, "no agent 'life'");
        (await Api.Delete("life")).IsProblem(404);
        Assert.Equal("0", (await Api.Put("life", """{"arms": ["a"]}"""))["decisions"]);
        (await Api.Post("life/rewards", new { decision = decision.Id, value = 1 })).IsProblem(404);
    }

    [Fact]
    public async Task Of_racing_requests_that_may_only_create_one_succeeds_and_keeps_its_settings()
    {
        var answers = await Task.WhenAll(Enumerable.Range(0, 10).Select(seed =>
            Api.Send("PUT", "raced", new { arms = "a", seed }, ("If-None-Match", "*"))));

        var winner = Assert.Single(answers.Index(), answer => answer.Item.Status == 201);
        Assert.All(answers.Except([winner.Item]), answer => answer.IsProblem(412, "already an agent named 'raced'"));
        Assert.Equal($"{winner.Index}", (await Api.Get("raced/description"))["seed"]);
    }

    [Fact]
    public async Task A_repeated_id_takes_effect_once_even_when_both_come_at_once()
    {
        var agent = await Api.Create(Agents.Yaml("ar1"));
        var ids = Enumerable.Range(0, 200).Select(i =>
            i % 20 < 10 ? $"id-{i % 20}" : $"0190c0de-0000-7000-8000-00{i % 20:00}00000000");
        var answers = await Task.WhenAll(ids.Select(id => Api.Decide(agent, new { id })));
        Assert.Equal(20, answers.Distinct().Count());
        var statuses = await Task.WhenAll(ids.Select(id => Api.Reward(agent, id, 1)));
        Assert.Equal((20, 180), (statuses.Count("accepted"), statuses.Count("duplicate")));

        var made = await Api.Decide(agent);
        Assert.Equal(made, await Api.Decide(agent, new { id = made.Id }));
        var list = await Api.Post(
            $"{agent}/rewards", new[] { made.Id, "none", made.Id }.Select((decision, value) => new { decision, value }));
        Assert.Equal("""{"results":[{"status":"accepted"},{"status":"unknown"},{"status":"duplicate"}]}""", list.Text);
        Assert.Equal("0", (await Api.Log(agent))[^1][4]);
        Assert.Equal(("21", "21"), ((await Api.Get(agent))["decisions"], (await Api.Get(agent))["rewards"]));
    }

    [Theory]
    [InlineData("ar1", "minProbability: 0.3")]
    [InlineData("auto", "policy: ps")]
    [InlineData("logistic", "policy: ts")]
    public async Task Over_20000_decisions_each_arm_is_chosen_as_often_as_its_logged_probability_says(
        string model, string settings)
    {
        var agent = await Api.Create(Agents.Yaml(model, settings));
        await Api.Post(
            $"{agent}/observations",
            new { observations = Enumerable.Range(0, 8).Select(i => new { arm = $"{1 + (i % 3)}", value = i % 2 }) });
        var grain = await served.Grain(agent);
        for (var round = 0; round < 20; round++)
            await Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => grain.Decide(new(), null)));

        // With true probabilities, an arm's plays, each weighted by the inverse of its probability, add up to the decisions.
        var log = await Api.Log(agent);
        Assert.Equal(20_000, log.Length);
        foreach (var arm in new[] { "1", "2", "3" })
        {
            var weight = Estimate.Of(log.Select(row => row[2] == arm ? 1 / double.Parse(row[3], provider: null) : 0));
            Check.Near(1, weight);
            Assert.InRange(weight.Se, 0, 0.04);
        }
    }

    [Fact]
    public async Task The_floor_is_logged_and_an_excluded_arm_is_never_chosen()
    {
        const string Known = "gamma: 1, sd: 0, noise: 0";
        var agent = await Api.Create($"{{ model: ar1, minProbability: 0.1, seed: 1, arms: [{{ {Known}, mean: -5, count: "
            + $"2 }}, {{ {Known}, mean: -1 }}] }}");
        Assert.Equal(new double[] { 0.1, 0.1, 0.8 }, (await Api.Get(agent)).Arms("probability"));
        Assert.All(
            await Api.DecideMany(agent, 100), decision => Assert.Equal(decision.Arm == "3" ? 0.8 : 0.1, decision.Probability));
        var limited = await Task.WhenAll(
            Enumerable.Range(0, 100).Select(_ => Api.Decide(agent, new { arms = new[] { "2", "1" } })));
        Assert.Equal(
            [("1", 0.5), ("2", 0.5)], limited.Select(decision => (decision.Arm, decision.Probability)).Distinct().Order());
    }

    [Fact]
    public async Task The_log_is_cut_by_time_and_keeps_names_as_text()
    {
        string[] arms = ["=1+1", "a,\"b\"|c", "日本語"];
        await Api.Put("names", new { arms, policy = "random", seed = 1 });
        var start = served.Clock.GetUtcNow();
        for (var i = 0; i < 30; i++)
        {
            await Api.Reward("names", (await Api.Decide("names", new { id = $"@{i}" })).Id, i % 2);
            served.Clock.Advance(TimeSpan.FromSeconds(1));
        }

        var rows = await Api.Log(
            "names", $"?from={start.AddSeconds(10).ToOffset(TimeSpan.FromHours(1)):O}&to={start.AddSeconds(12).UtcDateTime:O}");
        Assert.Equal(["'@10", "'@11"], rows.Select(row => row[1]));
        var text = (await Api.Get("names/log")).Text;
        Assert.DoesNotMatch(",\"?[=@]", text.Replace("[\"\"=", ""));
    }

    [Fact]
    public async Task Every_spelling_of_a_name_is_an_agent_of_its_own()
    {
        string[] names =
        [
            "a/b",
            "a%2Fb",
            "a%252Fb",
            "A/B",
            "é",
            "e\u0301",
            "a b?#",
            "'; DROP TABLE agents; --",
            string.Concat(Enumerable.Repeat("😀", 256)),
        ];
        foreach (var name in names)
        {
            var created = await Api.Put(Uri.EscapeDataString(name), """{"arms": ["x"]}""");
            Assert.Equal((201, name), (created.Status, created["name"]));
            Assert.Equal(
                name, (string?)(await Api.Put($"{Uri.EscapeDataString(name)}/arms/{Uri.EscapeDataString(name)}"))
                    .Json["arms"]![1]!["name"]);
        }
    }

    [Theory]
    [InlineData("{ arms: [a, a] }", "two arms are named 'a'")]
    [InlineData("{ arms: [] }", "arms: there are none")]
    [InlineData("{ arms: [{ count: 1001 }] }", "the limit is 1,000")]
    [InlineData("{ arms: [a], rewardWindw: 1m }", "Did you mean 'rewardWindow'?")]
    [InlineData("{ arms: [a], rewardWindow: 60 }", "rewardWindow: '60' is not a duration")]
    [InlineData("{ arms: [a], retention: 1m }", "retention: it is shorter than the rewardWindow of 10m")]
    [InlineData("{ arms: [a, b], minProbability: 0.6 }", "add up to more than 1")]
    [InlineData("{ arms: [a], policy: ucb1 }", "ucb1 cannot be served")]
    [InlineData("{ arms: [a], policy: { kind: ps, assume: auto } }", "policy.assume")]
    [InlineData("{ model: table, file: /etc/hostname }", "model: 'table' is unknown")]
    [InlineData("{ model: ar1, arms: [{ halfLife: 6h, sd: 1, noise: 1 }] }", "arms[0].halfLife: a duration needs")]
    [InlineData(
        "{ model: ar1, clock: wall, arms: [{ halfLife: 6, sd: 1, noise: 1 }] }", "arms[0].halfLife: '6' is not a duration")]
    [InlineData(
        "{ model: ar1, clock: wall, arms: [{ gamma: 0.9, sd: 1, noise: 1 }] }", "arms[0].gamma: the wall clock has no steps")]
    [InlineData("{ model: modulated, arms: [{ prior: 0.5 }], defaultReward: 2 }", "defaultReward: 2 is out of range")]
    public async Task A_bad_description_names_its_field_and_creates_nothing(string yaml, string message)
    {
        (await Api.Put("bad", Make.Json(yaml))).IsProblem(400, message);
        Assert.Equal(0, await served.Count("agents WHERE name = 'bad'"));
    }

    [Fact]
    public async Task Bad_requests_and_those_past_a_limit_are_refused_and_change_nothing()
    {
        var agent = await Api.Create(Agents.Yaml("modulated"));
        var id = (await Api.Decide(agent)).Id;
        var before = (await Api.Get(agent)).Text;
        var good = new { decision = id, value = 1.0 };
        (string Route, object? Body, string Message)[] cases =
        [
            ("decisions", """{"arms": []}""", "arms: the list is empty"),
            ("decisions", """{"arms": ["1", "4"]}""", "arms[1]: the agent has no arm '4'"),
            ("decisions", """{"features": {"1": [1]}}""", "takes no features"),
            ("decisions", new { id = new string('x', 257) }, "the limit is 256"),
            ("decisions", new { id = "a\0b" }, "control character"),
            ("decisions", """{"id": "\ud800"}""", "not valid JSON"),
            ("decisions", new string('[', 50), "nesting"),
            ("decisions", new byte[] { 0x22, 0xE9, 0x22 }, "not UTF-8"),
            ("rewards", null, "'value' is missing"),
            ("rewards", good with { value = 1e308 }, "value: 1e+308 is out of range"),
            ("rewards", $$"""{"decision": "{{id}}", "value": "NaN"}""", "not a finite number"),
            ("rewards", new[] { good, good with { value = 2 } }, "[1].value: 2 is out of range"),
            ("rewards", Enumerable.Repeat(good, 10_001), "the limit is 10,000"),
            ("observations", """{"observations": [{"arm": "1", "value": 1}, {"arm": "x", "value": 1}]}""", "observations[1].arm"),
            (
                "observations",
                """{"observations": [{"arm": "1", "value": 1, "at": "2020-01-01T00:00:00Z"}]}""",
                "\"clock\": \"wall\""),
            ("observations", """{"observations": [{"arm": "1", "value": 1, "at": "01/02/2020"}]}""", "not a time with a zone"),
        ];
        foreach (var (route, body, message) in cases)
            (await Api.Post($"{agent}/{route}", body)).IsProblem(400, message);
        (await Api.Send("POST", $"{agent}/decisions", new byte[(1 << 20) + 1], ("Expect", "100-continue")))
            .IsProblem(413, "1 MB");
        (await Api.Put($"{agent}/arms/new", new { prior = 2 })).IsProblem(400, "prior: 2 is out of range");
        (await Api.Put("%FF", """{"arms": ["a"]}""")).IsProblem(400, "percent-encoded");
        (await Api.Get("/v1/agents?limit=x")).IsProblem(400, "limit");
        (await Api.Get($"{agent}/decisions")).IsProblem(405, "does not take GET", "method: POST.");
        (await Api.Get("/v2")).IsProblem(404);
        Assert.Equal(before, (await Api.Get(agent)).Text);

        // As Windows saves a file.
        var saved = Encoding.Unicode.GetPreamble().Concat(
            Encoding.Unicode.GetBytes($$"""{"Decision": "{{id}}", "Value": 1}""")).ToArray();
        Assert.Equal("accepted", (await Api.Post($"{agent}/rewards", saved))["status"]);
    }

    [Fact]
    public async Task No_value_in_any_field_gets_a_500_or_breaks_the_agent()
    {
        string[] values =
        [
            "null",
            "true",
            "0",
            "-1",
            "1",
            "1e-320",
            "1e12",
            "1e999",
            "\"\"",
            "\"1\"",
            "\"1ms\"",
            "\"900w\"",
            "[]",
            "[null]",
            "[0, 1]",
            "{}",
            "{\"sweep\": [1]}",
        ];
        var choices = Gen.Select(Gen.OneOfConst([.. Agents.Models.Keys]), Gen.Int[0, 3], Gen.Int[0, 999], Gen.OneOfConst(values));
        foreach (var (index, (model, route, nodeIndex, value)) in Check.Cases(choices, 1200).Index())
        {
            var settings = "policy: { kind: ps, lookahead: 3 }, clock: decisions, rewardWindow: 1m, defaultReward: "
                + "0, minProbability: 0, retention: 1d";
            var features = model.StartsWith('l') ? ", features: [1, 2]" : "";
            JsonNode[] bodies =
            [
                .. new[]
                {
                    Agents.Yaml(model, settings),
                    $"{{ id: d{index}, arms: [1, 2]{features.Replace("[1, 2]", "{ 1: [1, 2] }")} }}",
                    $"[{{ decision: d{index}, value: 1 }}]",
                    $"{{ id: o{index}, observations: [{{ arm: 1, value: 1{features} }}] }}",
                }.Select(yaml => JsonNode.Parse(Make.Json(yaml))!),
            ];
            var nodes = Descendants(bodies[route]).ToList();
            nodes[nodeIndex % nodes.Count].ReplaceWith(JsonNode.Parse(value));

            var agent = route == 0 ? $"fuzz-{index}" : $"fuzz-{model}";
            Answer[] answers =
            [
                await Api.Put(agent, bodies[0].ToJsonString()),
                await Api.Post($"{agent}/decisions", bodies[1].ToJsonString()),
                await Api.Post($"{agent}/rewards", bodies[2].ToJsonString()),
                await Api.Post($"{agent}/observations", bodies[3].ToJsonString()),
                await Api.Get(agent),
            ];
            Assert.All(answers, answer => Assert.True(answer.Status < 500, $"{bodies[route].ToJsonString()}: {answer.Text}"));
            if (answers[^1].Status == 200)
                Assert.Equal(1, answers[^1].Arms("probability").Sum(), 1e-9);
        }

        static IEnumerable<JsonNode> Descendants(JsonNode node) =>
            (node is JsonObject keys ? keys.Select(key => key.Value) : node as JsonArray ?? [])
                .SelectMany(child => Descendants(child!).Prepend(child!));
    }

    [Fact]
    public async Task With_no_keys_a_route_that_states_no_access_is_closed()
    {
        await using var app = await ForgetfulApp.Start(served);
        var api = new Api(app.Urls.Single());
        Assert.Equal(200, (await api.Get("/stated")).Status);
        (await api.Get("/forgotten")).IsProblem(403, "closed");
    }

    [Theory]
    [InlineData("Host", "shop.example")]
    [InlineData("Host", "localhost.shop.example")]
    [InlineData("Origin", "https://shop.example")]
    [InlineData("Origin", "null")]
    public async Task With_no_keys_other_sites_are_refused(string header, string value)
    {
        (await Api.Send("PUT", "foreign", """{"arms": ["a"]}""", (header, value))).IsProblem(403, "PSORLEANS_ADMIN_KEY");
        foreach (var path in new[] { "/metrics", "/healthz", "/v2" })
            (await Api.Send("GET", path, null, (header, value))).IsProblem(403);
        (await Api.Send("GET", "foreign", null, ("Origin", Api.Url))).IsProblem(404);
        (await Api.Post("/v1/tenants", new { name = "a" })).IsProblem(403, "one tenant");
    }
}
