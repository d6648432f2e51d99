using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>The OpenFeature Remote Evaluation Protocol, as it goes over the wire.</summary>
public sealed class OfrepTests(ServedWithKeys served) : IClassFixture<ServedWithKeys>
{
    private const string Flags = "/ofrep/v1/evaluate/flags";
    private const string Visitor = """{"context": {"targetingKey": "visitor"}}""";

    [Fact]
    public async Task A_flag_is_the_subjects_decision_and_the_rest_of_the_context_is_logged()
    {
        var api = await Tenant("flags");
        var flag = await api.Post($"{Flags}/page", new { context = new { targetingKey = "visitor", plan = "free" }, later = 1 });
        var decision = await api.Decide("page", new { subject = "visitor" });
        var expected = $$$"""
            {"key": "page", "reason": "SPLIT", "value": "{{{decision.Arm}}}", "variant": "{{{decision.Arm}}}",
             "metadata": {"decision": "{{{decision.Id}}}", "probability": 0.5}}
            """;
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected), flag.Json), flag.Text);

        await api.Post($"{Flags}/page", new { context = new { targetingKey = 42 } });
        Assert.Equal(
            [("visitor", "\"{\"\"plan\"\":\"\"free\"\"}\""), ("42", "")],
            (await api.Log("page")).Select(row => (row[8], row[11])));
    }

    [Theory]
    [InlineData("", "page")]
    [InlineData("/", "page")]
    [InlineData("", "a/b 100%")]
    [InlineData("/", "a/b 100%")]
    public async Task The_key_may_have_its_own_header_and_the_base_URL_a_slash(string slash, string agent)
    {
        var api = await Tenant($"{Guid.NewGuid()}", Uri.EscapeDataString(agent));
        var path = $"{slash}{Flags}/{Uri.EscapeDataString(agent)}";
        var anonymous = api with { Key = null };
        Assert.Equal(agent, (await anonymous.Send("POST", path, Visitor, ("X-API-Key", api.Key!)))["key"]);
        (await anonymous.Send("POST", path, Visitor, ("X-API-Key", "wrong"))).IsFlagError(401, agent, "GENERAL", "key");
    }

    [Fact]
    public async Task Every_error_has_the_protocols_shape_and_makes_no_decision()
    {
        var api = await Tenant("errors");
        (object? Body, string Code, string Detail)[] cases =
        [
            ("{", "PARSE_ERROR", "not valid JSON"),
            ("[]", "PARSE_ERROR", "must be an object"),
            (null, "TARGETING_KEY_MISSING", "context.targetingKey"),
            ("""{"context": {"plan": "free"}}""", "TARGETING_KEY_MISSING", "context.targetingKey"),
            ("""{"context": {"targetingKey": null}}""", "TARGETING_KEY_MISSING", "context.targetingKey"),
            ("""{"context": {"targetingKey": ""}}""", "TARGETING_KEY_MISSING", "context.targetingKey"),
            ("""{"context": "visitor"}""", "INVALID_CONTEXT", "context: "),
            ("""{"context": {"targetingKey": ["a"]}}""", "INVALID_CONTEXT", "context.targetingKey"),
            (new { context = new { targetingKey = new string('x', 257) } }, "INVALID_CONTEXT", "context.targetingKey"),
            (new { context = new { targetingKey = "a", note = new string('x', 70_000) } }, "INVALID_CONTEXT", "the limit"),
        ];
        foreach (var (body, code, detail) in cases)
            (await api.Post($"{Flags}/page", body)).IsFlagError(400, "page", code, detail);

        (await api.Post($"{Flags}/none", Visitor)).IsFlagError(404, "none", "FLAG_NOT_FOUND", "no agent 'none'");
        (await api.Post($"{Flags}/a/b", Visitor)).IsFlagError(404, "a/b", "FLAG_NOT_FOUND", "no such route");
        (await api.Post(Flags, Visitor)).IsFlagError(404, "", "GENERAL", "server-side provider");
        (await api.Get($"{Flags}/page")).IsFlagError(405, "page", "GENERAL", "another method");
        (await served.Api.Post($"{Flags}/page", Visitor)).IsFlagError(403, "page", "GENERAL", "admin key");
        (await api.Send("POST", $"{Flags}/page", new byte[(1 << 20) + 1], ("Expect", "100-continue")))
            .IsFlagError(413, "page", "GENERAL", "1 MB");
        Assert.Equal("0", (await api.Get("page"))["decisions"]);

        await served.Api.Put("/v1/tenants/errors/quotas", new { requestsPerSecond = 1 });
        var flood = await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => api.Post($"{Flags}/page", Visitor)));
        var refused = flood.First(answer => answer.Status != 200);
        refused.IsFlagError(429, "page", "GENERAL", "quota");
        Assert.Equal(TimeSpan.FromSeconds(1), refused.Headers.RetryAfter!.Delta);
    }

    private async Task<Api> Tenant(string name, string agent = "page")
    {
        var api = served.Api with { Key = (await served.Api.Post("/v1/tenants", new { name }))["key"] };
        Assert.Equal(201, (await api.Put(agent, """{"arms": ["a", "b"], "policy": "random"}""")).Status);
        return api;
    }
}
