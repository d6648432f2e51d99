using System.Text.Json;
using System.Text.RegularExpressions;
using PsOrleans.Contracts;

namespace PsOrleans.Tests;

/// <summary>Runs the examples of the reference pages on serving, and checks that those pages list all that there is.</summary>
public sealed class ServingReferenceTests(Served served) : IClassFixture<Served>
{
    private const string ApiPage = "docs/reference/api.md";

    [Fact]
    public async Task The_examples_of_the_API_are_accepted_and_the_page_explains_all_that_they_answer()
    {
        var printed = Manual.Type(served.Folder, served.Api.Url, Shell.Blocks(ApiPage, "sh"));

        Assert.Equal(4, Regex.Count(printed, "accepted"));
        var state = await served.Api.Get("subject-line");
        Assert.Equal(("3", "3", "10001"), (state["decisions"], state["rewards"], state["observations"]));
        var log = printed[printed.IndexOf("time,", StringComparison.Ordinal)..].Trim().Split('\n');
        Assert.Equal(1 + 3, log.Length);

        var answers = state.Text + (await served.Api.Get("subject-line/results")).Text;
        var keys = Regex.Matches(answers, @"""(\w+)"":").Select(key => key.Groups[1].Value);
        Assert.All(keys.Concat(log[0].Trim().Split(',')), name => Assert.Matches($"[`.]{name}`", Manual.Text(ApiPage)));
    }

    [Fact]
    public async Task The_page_of_the_API_lists_every_route()
    {
        var routes =
            from path in (await served.Api.Get("/openapi/v1.json")).Json["paths"]!.AsObject()
            from method in path.Value!.AsObject()
            select $"`{method.Key.ToUpperInvariant()} {path.Key}`";
        Assert.NotEmpty(routes);
        Assert.All(routes, route => Assert.Contains(route, Manual.Text(ApiPage)));
    }

    [Fact]
    public void The_page_on_agents_lists_every_setting() => Assert.All(
        typeof(AgentSettings).GetProperties(),
        setting => Assert.Contains(
            $"\n| `{JsonNamingPolicy.CamelCase.ConvertName(setting.Name)}` |", Manual.Text("docs/reference/serving.md")));

    [Fact]
    public async Task The_page_on_the_server_lists_every_option()
    {
        var help = (await Command.Run(served.Folder, "serve --help")).Output;
        var options = Regex.Matches(help, "^  (--[a-z-]+)", RegexOptions.Multiline);
        Assert.NotEmpty(options);
        Assert.All(options, option => Assert.Contains($"\n| `{option.Groups[1]}", Manual.Text("docs/reference/server.md")));
    }

    [Fact]
    public async Task The_page_on_telemetry_lists_every_metric_that_its_command_shows()
    {
        const string Page = "docs/reference/telemetry.md";
        var agent = await served.Api.Create("{ arms: [a] }");
        await served.Api.Reward(agent, (await served.Api.Decide(agent)).Id, 1);

        var printed = Manual.Type(served.Folder, served.Api.Url, Shell.Blocks(Page, "sh")[0]);

        Assert.Contains("psorleans_decisions_total", printed);
        var metrics = Regex.Matches(printed, @"^# TYPE (psorleans\w+?)(_seconds|_bytes)?(_total)? ", RegexOptions.Multiline);
        Assert.All(metrics, metric => Assert.Contains($"`{metric.Groups[1].Value.Replace('_', '.')}`", Manual.Text(Page)));
    }
}
