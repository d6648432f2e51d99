using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Runs docs/guides/personalising.md, as it is written there.</summary>
public sealed class PersonalisingManualTests
{
    private const string Page = "docs/guides/personalising.md";

    [Fact]
    public async Task The_example_learns_by_device_and_the_dashboard_shows_it()
    {
        await using var served = new Served();
        await served.InitializeAsync();
        var blocks = Shell.Blocks(Page, "sh").Select(block => block.Replace("{\"model\"", "{\"seed\": 1, \"model\""));
        var printed = Manual.Type(served.Folder, served.Api.Url, blocks).Split('\n');

        var conclusion = (string)JsonNode.Parse(printed[0])!["conclusion"]!;
        Assert.Contains($"\"{conclusion}\"", Manual.Text(Page));
        ShownJson.AssertKeysOf(printed[1], Shell.Blocks(Page, "json").Single());
        Assert.Equal(2, JsonNode.Parse(printed[1])!["ranking"]!.AsArray().Count);

        await served.Api.Decide("layout", new { context = new Dictionary<string, string> { ["<i>"] = "<b>" } });
        var page = (await served.Api.Get("/?agent=layout")).Text;
        Assert.Matches("(?s)<h3>device .*<dt>phone <small>.*?<dd>video</dd>", page);
        Assert.Matches("no effect is seen so far for: .*age", page);
        Assert.Contains("&lt;i&gt;", page);

        await served.Api.Put("open", new { model = "contextual" });
        Assert.Equal(200, (await served.Api.Get("/?agent=open")).Status);
        await served.Api.Decide("open", new { arms = new[] { "a", "b" } });
        Assert.Contains("arm-b", (await served.Api.Get("/?agent=open")).Text);
        Assert.Equal(200, (await served.Api.Get("/")).Status);
    }
}
