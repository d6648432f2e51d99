using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using PsOrleans.Contracts;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>Runs docs/guides/conversion-test.md, as it is written there.</summary>
public sealed class ConversionManualTests
{
    private const string Page = "docs/guides/conversion-test.md";
    private const string ManualUrl = "http://localhost:8080";
    private const int Hours = 3 * 24;
    private const int VisitorsPerHour = 20;

    private static readonly Dictionary<string, double> Rates = new() { ["current"] = 0.05, ["short"] = 0.25, ["video"] = 0.04 };

    [Fact]
    public async Task The_commands_take_a_test_from_start_to_end()
    {
        await using var served = new Served();
        await served.InitializeAsync();
        var api = served.Api;
        var blocks = new Queue<string>(Shell.Blocks(Page, "sh"));
        Assert.Equal("psorleans serve\n", blocks.Dequeue());
        var naming = blocks.Peek().Split('\n')[0];
        string TypeNext() => Manual.Type(served.Folder, api.Url, naming, blocks.Dequeue()).Trim();

        Assert.Contains("video", TypeNext());
        Assert.Contains("\"arm\"", TypeNext());
        Assert.Equal("""{"status":"accepted"}""", TypeNext());
        await api.Send("PATCH", "signup", new { seed = 1 });
        await SendVisitors(served);

        var results = JsonNode.Parse(TypeNext())!;
        var best = results["arms"]!.AsArray().MaxBy(arm => (double)arm!["chanceBest"]!)!;
        Assert.Equal("short", (string?)best["name"]);
        Check.Binomial(Rates["short"], (int)best["decisions"]!, (int)best["rewarded"]!);
        Assert.Empty(results["warnings"]!.AsArray());
        ShownJson.AssertKeysOf(results.ToJsonString(), Shell.Blocks(Page, "json").Single());

        TypeNext();
        Assert.Equal(0, (await api.Get("signup")).Arms("probability")[2]);
        TypeNext();
        Assert.Equal(new double[] { 0, 1, 0 }, (await api.Get("signup")).Arms("probability"));
        TypeNext();
        Assert.Equal(1 + 1 + (Hours * VisitorsPerHour), File.ReadLines(served.Folder["signup.csv"]).Count());
        (await api.Get("signup")).IsProblem(404);

        Assert.EndsWith("""{"status":"accepted"}{"status":"accepted"}{"status":"duplicate"}""", TypeNext());
        Assert.Equal(62.5, (await api.Get("checkout/results")).Arms("sum").Sum());
        Assert.Empty(blocks);
    }

    [Theory]
    [InlineData("js", 0)]
    [InlineData("js", 1)]
    [InlineData("python", 0)]
    [InlineData("csharp", 0)]
    public async Task A_snippet_shows_a_page_and_reports_its_conversion(string language, int index)
    {
        await using var served = new WithGateway();
        await served.InitializeAsync();
        var api = served.Api with { Key = (await served.Api.Post("/v1/tenants", new { name = Tenant.Default }))["key"] };
        var key = (await served.Api.Post($"/v1/tenants/{Tenant.Default}/key", new { scope = "decide" }))["key"];
        await api.Put("signup", new { arms = Rates.Keys, defaultReward = 0 });

        var snippet = Shell.Blocks(Page, language)[index].Replace(ManualUrl, api.Url);
        var printed = language switch
        {
            "js" => Node.Run(snippet, key),
            "python" => Shell.Run(
                new ProcessStartInfo(Shell.Need("python3"), ["-c", snippet]) { Environment = { ["PSORLEANS_KEY"] = key } }),
            _ => RunExample(snippet, served.Gateway),
        };
        var row = Assert.Single(await api.Log("signup"));
        Assert.Equal(($"Show {row[2]}", "1", "visitor-1"), (printed.Trim(), row[4], row[8]));
    }

    private static string RunExample(string snippet, IPEndPoint gateway)
    {
        Assert.EndsWith(snippet, File.ReadAllText(Path.Join(Shell.Root, "examples/SignUp/Program.cs")));
        return Shell.RunExample("SignUp", $"{gateway}");
    }

    private static async Task SendVisitors(Served served)
    {
        var agent = await served.Grain("signup");
        var random = new Random(1);
        for (var hour = 0; hour < Hours; hour++)
        {
            var subjects = Enumerable.Range(0, VisitorsPerHour).Select(visitor => $"{hour}-{visitor}");
            var decisions = await Task.WhenAll(subjects.Select(subject => agent.Decide(new() { Subject = subject }, null)));
            var converted = decisions.Where(decision => random.NextDouble() < Rates[decision.Arm]);
            await agent.Reward([.. converted.Select(decision => new Reward { Decision = decision.Id, Value = 1 })], null);
            served.Clock.Advance(TimeSpan.FromHours(1));
        }
    }

    private sealed class WithGateway : ServedWithKeys
    {
        internal IPEndPoint Gateway { get; } = new(IPAddress.Loopback, FreePort.Next());

        internal override ServerOptions Options => base.Options with { GatewayEndpoint = Gateway };
    }
}
