using Microsoft.AspNetCore.Routing;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Tests;

/// <summary>A tenant's second key, which can only decide and reward.</summary>
public abstract class DecideKeyTests(Served served)
{
    private static readonly object DecideScope = new { scope = "decide" };

    private Api Admin => served.Api;

    [Fact]
    public async Task It_decides_and_rewards_and_every_other_route_refuses_it()
    {
        var (full, limited) = await Tenant("narrow");
        var decision = await limited.Decide("secret-agent", new { subject = "visitor" });
        Assert.Equal("accepted", await limited.Reward("secret-agent", decision.Id, 1));
        var before = (await full.Get("secret-agent")).Text;

        List<string> open = [];
        foreach (var route in served.Service<EndpointDataSource>().Endpoints.Cast<RouteEndpoint>())
        {
            var pattern = route.RoutePattern.RawText!;
            var path = pattern.Replace("{agent}", "secret-agent").Replace("{arm}", "a").Replace("{tenant}", "narrow");
            foreach (var method in route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"])
            {
                // A route that admits the key finds fault with this body, and so changes nothing.
                if ((await limited.Send(method, path, "{")).Status is not (401 or 403))
                    open.Add(pattern);
            }
        }

        string[] expected =
        [
            "/healthz", "/ofrep/v1/evaluate/flags/{agent}", "/openapi/{documentName}.json", "/readyz",
            "/v1/agents/{agent}/decisions", "/v1/agents/{agent}/rewards",
        ];
        Assert.Equal(expected, open.Distinct().Order());
        (await limited.Get("secret-agent/results")).IsProblem(403, "can only decide and reward");
        Assert.Contains("secret-agent", (await full.Get("/")).Text);
        Assert.DoesNotContain("secret-agent", (await limited.Get("/")).Text);
        Assert.Equal(401, (await limited.Get("/?agent=secret-agent")).Status);
        Assert.Equal(before, (await full.Get("secret-agent")).Text);
    }

    [Fact]
    public async Task Each_key_is_replaced_by_itself_and_both_end_with_the_tenant()
    {
        var (full, limited) = await Tenant("rotating");
        var made = await Admin.Post("/v1/tenants/rotating/key", DecideScope);
        Assert.Equal(("decide", true), (made["scope"], made.Headers.CacheControl!.NoStore));
        var renewed = limited with { Key = made["key"] };
        (await limited.Post("secret-agent/decisions")).IsProblem(401);
        await full.Decide("secret-agent");

        Assert.Equal("full", (await Admin.Post("/v1/tenants/rotating/key"))["scope"]);
        (await full.Post("secret-agent/decisions")).IsProblem(401);
        await renewed.Decide("secret-agent");

        await Admin.Delete("/v1/tenants/rotating");
        (await renewed.Post("secret-agent/decisions")).IsProblem(401);
        Assert.Equal(0, await served.Count("tenants WHERE name IS NULL AND decide_key_hash IS NOT NULL"));
    }

    [Fact]
    public async Task A_mistyped_scope_replaces_no_key()
    {
        var (full, limited) = await Tenant("careless");
        (await Admin.Post("/v1/tenants/careless/key", new { scope = "decid" })).IsProblem(400, "scope", "'decide'");
        (await Admin.Post("/v1/tenants/careless/key", new { scop = "decide" })).IsProblem(400, "'scope'");
        (await Admin.Post("/v1/tenants/careless/key?scope=decide")).IsProblem(400, "scope", "in the body");
        await Task.Delay(Credential.Lease);
        await full.Decide("secret-agent");
        await limited.Decide("secret-agent");
    }

    // A silo of the first release takes whatever matches key_hash for the full key.
    [Fact]
    public async Task Only_its_hash_is_stored_and_apart_from_the_full_keys()
    {
        var (full, limited) = await Tenant("hashed");
        var hashes = $"key_hash = '{Keys.Hash(full.Key!)}' AND decide_key_hash = '{Keys.Hash(limited.Key!)}'";
        Assert.Equal(1, await served.Count($"tenants WHERE {hashes}"));
    }

    [Fact]
    public async Task Both_keys_draw_on_one_quota()
    {
        var (full, limited) = await Tenant("thrifty");
        await Admin.Put("/v1/tenants/thrifty/quotas", new { requestsPerSecond = 1 });

        // After the pause every bucket is full, so with one for each key the second request would always find a token.
        await Check.Eventually(async () =>
        {
            await Task.Delay(TimeSpan.FromSeconds(1.1));
            await full.Decide("secret-agent");
            return (await limited.Post("secret-agent/decisions")).Status == 429;
        });
    }

    private async Task<(Api Full, Api Limited)> Tenant(string name)
    {
        var full = Admin with { Key = (await Admin.Post("/v1/tenants", new { name }))["key"] };
        await full.Put("secret-agent", """{"arms": ["a", "b"]}""");
        return (full, Admin with { Key = (await Admin.Post($"/v1/tenants/{name}/key", DecideScope))["key"] });
    }
}
