using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using PsOrleans.Client;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>The server inside another application.</summary>
public sealed class HostingTests
{
    [Fact]
    public async Task One_call_serves_the_API_beside_the_applications_own_routes_and_keeps_its_data()
    {
        using var folder = new Folder();
        const string Agent = "/bandits/v1/agents/a%2Fb";
        await using (var app = await Start(folder))
        {
            var api = new Api(app.Urls.Single());
            var created = await api.Put(Agent, new { arms = new[] { "only" } });
            Assert.Equal(("a/b", Agent), (created["name"], created.Headers.Location!.OriginalString));
            Assert.Equal("only", (await api.Get("/page")).Text);
            var flag = await api.Post("/bandits//ofrep/v1/evaluate/flags/a%2Fb", """{"context": {"targetingKey": 1}}""");
            Assert.Equal("only", flag["value"]);
            (await api.Get("/bandits/nothing")).IsProblem(404);
            (await api.Send("POST", $"{Agent}/decisions", new byte[2 << 20], ("Expect", "100-continue"))).IsProblem(413);
            (await api.Send("GET", Agent, null, ("Host", "example.com"))).IsProblem(403);

            Assert.Equal("/bandits/", (await api.Get("/bandits")).Headers.Location!.OriginalString);
            Assert.Contains($"{api.Url}{Agent}/decisions", (await api.Get("/bandits/?agent=a%2Fb")).Text);
            Assert.Equal("/bandits/", (string?)(await api.Get("/bandits/openapi/v1.json")).Json["servers"]![0]!["url"]);
            await app.StopAsync();
        }

        await using var again = await Start(folder);
        Assert.Equal("2", (await new Api(again.Urls.Single()).Get(Agent))["decisions"]);
        await again.StopAsync();
    }

    private static async Task<WebApplication> Start(Folder folder)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrel().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore().AddPsOrleans(new PsOrleansOptions { Path = "/bandits", Data = folder.Path });
        var app = builder.Build();
        app.MapGet("/page", async (IServingClient client) => (await client.Agent("a/b").DecideAsync()).Arm);
        await app.StartAsync();
        return app;
    }
}
