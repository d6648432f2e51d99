using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Asks an agent through OpenFeature's own SDK and provider for Node.</summary>
public sealed class OpenFeatureTests(ServedWithKeys served) : IClassFixture<ServedWithKeys>
{
    [Fact]
    public async Task The_SDK_gets_decisions_and_understands_the_errors()
    {
        var api = served.Api with { Key = (await served.Api.Post("/v1/tenants", new { name = "shop" }))["key"] };
        var key = (await served.Api.Post("/v1/tenants/shop/key", new { scope = "decide" }))["key"];
        await api.Put("page", """{"arms": ["a", "b"], "policy": "random"}""");
        var script = $$"""
            import { OpenFeature } from '@openfeature/server-sdk';
            import { OFREPProvider } from '@openfeature/ofrep-provider';

            async function connect(domain, baseUrl, header) {
              await OpenFeature.setProviderAndWait(domain, new OFREPProvider({ baseUrl, headers: [header] }));
              return OpenFeature.getClient(domain);
            }

            const key = process.env.PSORLEANS_KEY;
            const bearer = await connect('bearer', '{{api.Url}}', ['Authorization', `Bearer ${key}`]);
            const slashed = await connect('slashed', '{{api.Url}}/', ['X-API-Key', key]);
            const stranger = await connect('stranger', '{{api.Url}}', ['X-API-Key', 'wrong']);
            const visitor = { targetingKey: 'Zoë', since: new Date(0), tags: ['x'] };
            console.log(JSON.stringify([
              await bearer.getStringDetails('page', 'fallback', visitor),
              await slashed.getStringDetails('page', 'fallback', visitor),
              await bearer.getStringDetails('none', 'fallback', visitor),
              await slashed.getStringDetails('page', 'fallback', {}),
              await bearer.getStringDetails('page', 'fallback', { targetingKey: 'line\nbreak' }),
              await stranger.getStringDetails('page', 'fallback', visitor),
            ]));
            """;
        var details = JsonNode.Parse(Node.Run(script, key))!.AsArray();

        var decision = await api.Decide("page", new { subject = "Zoë" });
        Assert.All(details.Take(2), flag =>
        {
            var metadata = flag!["flagMetadata"]!;
            var chosen = new Chosen((string)metadata["decision"]!, (string)flag["value"]!, (double)metadata["probability"]!);
            Assert.Equal((decision, decision.Arm, "SPLIT"), (chosen, (string?)flag["variant"], (string?)flag["reason"]));
        });
        Assert.Equal(
            ["fallback FLAG_NOT_FOUND", "fallback TARGETING_KEY_MISSING", "fallback INVALID_CONTEXT", "fallback GENERAL"],
            details.Skip(2).Select(flag => $"{flag!["value"]} {flag["errorCode"]}"));
        Assert.Equal("there is no agent 'none'.", (string?)details[2]!["errorMessage"]);
        Assert.Contains("1970-01-01T00:00:00.000Z", Assert.Single(await api.Log("page"))[11]);
    }
}
