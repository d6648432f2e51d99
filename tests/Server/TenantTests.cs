using Microsoft.AspNetCore.Routing;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public abstract class TenantTests(Served served)
{
    private const string TwoArms = """{"arms": ["a", "b"]}""";

    private Api Admin => served.Api;

    [Fact]
    public async Task No_name_reaches_another_tenants_agent()
    {
        var first = await Tenant("shop");
        var second = await Tenant("shop/x");
        await first.Put("x%2Fsecret", TwoArms);
        var decision = await first.Decide("x%2Fsecret");
        var number = first.Key!.Split('_')[1];
        foreach (var name in
            new[] { "secret", "x%2Fsecret", $"..%2F{number}%2Fx%2Fsecret", $"{number}%2Fx%2Fsecret", "%2Fx%2Fsecret" })
        {
            (await second.Get(name)).IsProblem(404);
            (await second.Get($"{name}/log")).IsProblem(404);
            (await second.Delete(name)).IsProblem(404);
        }

        Assert.Equal("0", (await second.Put("x%2Fsecret", TwoArms))["decisions"]);
        (await second.Post("x%2Fsecret/rewards", new { decision = decision.Id, value = 1 })).IsProblem(404);
        (await Admin.Post("/v1/tenants", new { name = "shop" })).IsProblem(409);
    }

    [Theory, InlineData(3), InlineData(5000)]
    public async Task A_body_that_states_no_length_is_read_whole(int decisions)
    {
        var tenant = await Tenant($"chunks-{decisions}");
        var agent = await tenant.Create(TwoArms);
        var list = Enumerable.Repeat(new { }, decisions);
        var answer = await tenant.Send("POST", $"{agent}/decisions", list, ("Transfer-Encoding", "chunked"));
        Assert.Equal(decisions, answer.Json["results"]!.AsArray().Count);
    }

    [Fact]
    public async Task Each_route_takes_only_its_own_key_and_no_key_is_stored()
    {
        var tenant = await Tenant("keys");
        var other = await Tenant("other-keys");

        // All servers of this process share their meters.
        var counted = await tenant.Create(TwoArms);
        await tenant.Decide(counted);
        var borrowed = string.Join('_', [.. tenant.Key!.Split('_')[..2], other.Key!.Split('_')[2]]);
        foreach (var key in new[] { null, "", "x", borrowed, tenant.Key[..^1], "pso_0_", "pso_99999999999999999999_x" })
        {
            foreach (var path in new[] { counted, "/metrics", "/v1/tenants" })
                (await (tenant with { Key = key }).Get(path)).IsProblem(401);
        }

        (await tenant.Get("/v1/tenants")).IsProblem(403);
        (await tenant.Get("/metrics")).IsProblem(403);
        (await Admin.Get(counted)).IsProblem(403);
        Assert.Matches(
            $$"""psorleans_decisions_total{.*agent="{{counted}}",tenant="keys"} 1""", (await Admin.Get("/metrics")).Text);
        foreach (var open in new[] { "/healthz", "/readyz", "/openapi/v1.json" })
            Assert.Equal(200, (await (Admin with { Key = null }).Get(open)).Status);
        Assert.Equal(0, await served.Count($"tenants WHERE key_hash LIKE '%{tenant.Key[^20..]}%'"));
    }

    [Fact]
    public void Every_route_states_its_access_and_only_health_and_the_document_are_anonymous()
    {
        var routes = served.Service<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>().ToList();
        Assert.All(routes, route => Assert.Single(route.Metadata.GetOrderedMetadata<AccessLevel>()));

        var paths = routes.ToLookup(route => route.Metadata.GetMetadata<AccessLevel>(), route => route.RoutePattern.RawText);
        Assert.Equal(["/healthz", "/openapi/{documentName}.json", "/readyz"], paths[AccessLevel.Anonymous].Distinct().Order());
        Assert.Equal(["/"], paths[AccessLevel.Viewer]);
    }

    [Fact]
    public async Task A_route_that_states_no_access_is_closed_to_every_key()
    {
        var tenant = await Tenant("forgotten");
        await using var app = await ForgetfulApp.Start(served);
        var anonymous = new Api(app.Urls.Single());
        (await anonymous.Get("/forgotten")).IsProblem(401);
        foreach (var key in new[] { tenant.Key, Admin.Key })
        {
            var api = anonymous with { Key = key };
            Assert.Equal(200, (await api.Get("/stated")).Status);
            (await api.Get("/forgotten")).IsProblem(403, "closed");
        }
    }

    [Fact]
    public async Task An_unknown_route_or_method_is_named_as_such_without_a_key()
    {
        var anonymous = Admin with { Key = null };
        (await anonymous.Get("/v2")).IsProblem(404, "no such route");
        (await anonymous.Get("any/decisions")).IsProblem(405, "another method");
    }

    [Fact]
    public async Task A_replaced_key_and_a_deleted_tenant_end_at_once()
    {
        var tenant = await Tenant("brief");
        await tenant.Put("brief-agent", TwoArms);
        await tenant.Decide("brief-agent");
        var renewed = tenant with { Key = (await Admin.Post("/v1/tenants/brief/key"))["key"] };
        (await tenant.Get("brief-agent")).IsProblem(401);
        Assert.Equal("1", (await renewed.Get("brief-agent"))["decisions"]);

        var rows = await served.Count("journal");
        Assert.Equal(204, (await Admin.Delete("/v1/tenants/brief")).Status);
        (await renewed.Get("brief-agent")).IsProblem(401);
        Assert.Equal((rows - 2, 0), (await served.Count("journal"), await served.Count("agents WHERE name = 'brief-agent'")));
        Assert.DoesNotContain("brief", (await Admin.Get("/v1/tenants")).Text);
        (await (await Tenant("brief")).Get("brief-agent")).IsProblem(404);
    }

    [Fact]
    public async Task A_quota_of_arms_counts_over_all_a_tenants_agents_and_lets_it_shrink()
    {
        // All servers of this process share their meters, so the name must be this one's own.
        var name = $"armed-{GetType().Name}";
        var tenant = await Tenant(name);
        await tenant.Put("first", """{"arms": ["a", "b", "c"]}""");
        Assert.Equal(5, (int)(await Admin.Put($"/v1/tenants/{name}/quotas", new { arms = 5 })).Json["quotas"]!["arms"]!);
        (await tenant.Put("second", """{"arms": ["a", "b", "c"]}""")).IsProblem(403, "quota of arms is 5");
        Assert.Single((await tenant.Get("/v1/agents")).Json["agents"]!.AsArray());
        Assert.Equal(201, (await tenant.Put("second", TwoArms)).Status);
        (await tenant.Put("second/arms/c")).IsProblem(403, "quota of arms");
        (await tenant.Put("second", """{"arms": ["c"]}""")).IsProblem(403, "quota of arms");
        Assert.Equal(2, (await tenant.Get("second")).Arms("mean").Length);

        Assert.Equal(204, (await tenant.Delete("first/arms/a")).Status);
        Assert.Equal(201, (await tenant.Put("second/arms/c")).Status);
        await Admin.Put($"/v1/tenants/{name}/quotas", new { arms = 3 });
        Assert.Equal(204, (await tenant.Delete("second/arms/a")).Status);
        await tenant.Delete("first");
        Assert.Equal(201, (await tenant.Put("second/arms/d")).Status);

        // Another silo of this process may stop meanwhile.
        new Serving.TenantGauges(new Serving.TenantShares()).Dispose();
        var metrics = (await Admin.Get("/metrics")).Text;
        Assert.Matches($$"""psorleans_tenant_memory_bytes{.*tenant="{{name}}"} [1-9]""", metrics);
        Assert.Matches($$"""psorleans_tenant_time_seconds_total{.*tenant="{{name}}"} [0-9.]*[1-9]""", metrics);
    }

    [Fact]
    public async Task One_tenant_at_its_quotas_fails_none_of_anothers_requests()
    {
        var greedy = await Tenant("greedy");
        var calm = await Tenant("calm");
        await calm.Put("a0", TwoArms);
        await Admin.Put("/v1/tenants/greedy/quotas", new { agents = 2 });
        var created = await Task.WhenAll(Enumerable.Range(0, 8).Select(i => greedy.Put($"a{i}", TwoArms)));
        Assert.Equal((2, 6), (created.Count(each => each.Status == 201), created.Count(each => each.Status == 403)));

        var agent = created.First(each => each.Status == 201)["name"];
        Assert.Equal(
            "5", (await Admin.Put("/v1/tenants/greedy/quotas", new { requestsPerSecond = 5 }))
                .Json["quotas"]!["requestsPerSecond"]!.ToString());
        var flood = Task.WhenAll(Enumerable.Range(0, 300).Select(_ => greedy.Post($"{agent}/decisions")));
        Assert.Equal(300, (await calm.DecideMany("a0", 300)).Length);
        var answers = (await flood).ToLookup(answer => answer.Status);
        Assert.Equal([200, 429], answers.Select(group => group.Key).Order());
        Assert.All(answers[429], answer => Assert.NotNull(answer.Headers.RetryAfter));
        Assert.InRange(answers[200].Count(), 5, 150);
    }

    private async Task<Api> Tenant(string name) => Admin with { Key = (await Admin.Post("/v1/tenants", new { name }))["key"] };
}
