using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PsOrleans.Tests;

/// <summary>Creating, reading and changing agents on the dashboard.</summary>
public sealed class DashboardAgentTests : IAsyncDisposable
{
    private const int Phone = 360;
    private const int Desktop = 1280;
    private const int VisitorsPerHour = 50;

    private readonly Browser _browser = new();
    private readonly Rng _rng = new(seed: 1);
    private Served _served = new();
    private Api _api = null!;
    private IPage _page = null!;
    private int _visitors;

    [Theory]
    [InlineData(Desktop, false)]
    [InlineData(Phone, true)]
    public async Task A_user_creates_a_conversion_test_reads_its_answer_and_pauses_an_arm(int width, bool hasKeys)
    {
        await Open(width, hasKeys);
        await Create("sign/up", "Conversions", "old\nweak\n\n new ");
        await Expect(_page.Locator("#answer")).ToContainTextAsync("No decision has been made yet");
        await HasSettings(
            "sign%2Fup",
            "{ defaultReward: 0, combine: max, rewardWindow: 1d, control: old, holdout: 0.1, minProbability: 0.05 }");

        var visits = await Visit("sign%2Fup", hours: 60, arm => arm == "new" ? 0.5 : 0.05);
        _served.Clock.Advance(TimeSpan.FromDays(1));
        await Expect(_page.Locator("#answer")).ToContainTextAsync("new is the best arm");
        await Expect(_page.Locator("tbody .name").First).ToHaveTextAsync("new");
        foreach (var arm in visits.GroupBy(visit => visit.Arm))
        {
            var conversions = arm.Count(visit => visit.HasConverted);
            string[] figures = [$"{arm.Count():N0}", $"{conversions:N0}", $"{100.0 * conversions / arm.Count():0.00}%"];
            await Expect(_page.Locator($"#arm-{arm.Key} td:nth-of-type(-n+3)")).ToHaveTextAsync(figures);
        }

        await Expect(_page.Locator("#arm-old .badge")).ToHaveTextAsync("control");
        await Expect(_page.Locator("#arm-new .lift .good")).ToContainTextAsync("points");
        await Expect(_page.Locator("#holdout .lift .good")).ToContainTextAsync("points");
        await Expect(_page.Locator("#charts .plot").First).ToContainTextAsync("2 Jan");
        await _page.FitsTheWindow();

        await _page.Click("Pause old");
        await Expect(_page.Locator("#arm-error")).ToContainTextAsync("the holdout needs the control");
        await _page.Click("Pause new");
        await Expect(_page.Locator("#arm-new .badge")).ToHaveTextAsync("paused");
        Assert.DoesNotContain(await Visit("sign%2Fup", hours: 2, _ => 0.05), visit => visit.Arm == "new");
        await _page.Mouse.MoveAsync(0, 0);
        await Expect(_page.Locator("tbody .name").Last).ToHaveTextAsync("new");
        await Expect(_page.Locator(".marker title").Last).ToHaveTextAsync("paused new");

        // The row moved, and its button kept the focus.
        await _page.Keyboard.PressAsync("Enter");
        await Expect(_page.Locator(".changes li").First).ToContainTextAsync("resumed new");

        var download = await _page.RunAndWaitForDownloadAsync(() => _page.GetByText("Download the log").ClickAsync());
        var log = await File.ReadAllTextAsync(await download.PathAsync(), TestContext.Current.CancellationToken);
        Assert.Equal((await _api.Get("sign%2Fup/log")).Text, log);
        Assert.Empty(_browser.Incidents);
    }

    [Theory]
    [InlineData("Conversions", "{ defaultReward: 0, combine: max, control: a }", "1 visitor, 1 conversion", "Conversions")]
    [InlineData("Revenue", "{ defaultReward: 0, combine: sum, rewardWindow: 3d, holdout: 0.1 }", "1 visitor, 1 reward", "Total")]
    [InlineData(
        "Latency",
        "{ goal: minimize, defaultReward: null, rewardWindow: 1m, control: null, holdout: 0 }",
        "1 decision, 1 reward",
        "Measured")]
    public async Task Each_measure_gets_its_settings_and_a_snippet_that_runs(
        string measure, string settings, string totals, string column)
    {
        const string Name = "it's $(echo) \"`x`\"";
        Shell.Need("curl");
        await Open(Desktop, hasKeys: true);
        await Create(Name, measure, "a\nb");
        await HasSettings(Uri.EscapeDataString(Name), settings);

        var snippet = await _page.Locator("#snippet pre").InnerTextAsync();
        var shell = new ProcessStartInfo("sh", ["-ec", snippet])
        {
            Environment = { ["KEY"] = _api.Key, ["no_proxy"] = "127.0.0.1" },
        };
        Assert.Contains("accepted", Shell.Run(shell));
        await Expect(_page.Locator(".totals")).ToHaveTextAsync(totals);
        await Expect(_page.Locator("thead th").Nth(2)).ToHaveTextAsync(column);
        Assert.Empty(_browser.Incidents);
    }

    [Fact]
    public async Task Creating_leaves_an_existing_agent_alone_and_shows_the_servers_errors()
    {
        await Open(Phone, hasKeys: false);
        await _api.Put("taken", Make.Json("{ arms: [x, y], goal: minimize }"));
        var before = (await _api.Get("taken/description")).Text;

        await Submit("taken", "Conversions", "a\nb");
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("already an agent named 'taken'");
        Assert.Equal(before, (await _api.Get("taken/description")).Text);

        await _page.GetByLabel("Name", new() { Exact = true }).FillAsync("free");
        await _page.GetByLabel("Reward window").FillAsync("<b>soon");
        await _page.Click("Create the agent");
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("'<b>soon' is not a duration");
        Assert.Equal(404, (await _api.Get("free")).Status);
        await _page.FitsTheWindow();
    }

    [Fact]
    public async Task Settings_keep_what_is_typed_through_updates_and_undo_no_other_change()
    {
        await Open(Desktop, hasKeys: false);
        await _api.Put("shop", Make.Json("{ arms: [a, b], seed: 1 }"));
        await _page.GotoAsync($"{_api.Url}/?agent=shop");
        await _page.Locator("#settings summary").ClickAsync();
        await _page.GetByLabel("Default reward").FillAsync("0");
        await _page.GetByLabel("Which is better").SelectOptionAsync("minimize");
        await _page.GetByLabel("Holdout").FillAsync("");
        await _page.Keyboard.TypeAsync("1");

        // A warning and the charts appear above the form, and someone else changes a setting.
        await Visit("shop", hours: 3, _ => 0.2);
        await _api.Send("PATCH", "shop", new { rewardWindow = "2h" });
        await Expect(_page.Locator(".warning")).ToContainTextAsync("Only successes are reported");
        await Expect(_page.GetByLabel("Reward window")).ToHaveValueAsync("2h");
        await _page.Keyboard.TypeAsync("4.5\n");
        var error = _page.Locator("#change [role=alert]");
        await Expect(error).ToContainTextAsync("a holdout needs an arm");
        await _api.Decide("shop");
        await Expect(_page.Locator(".totals")).ToContainTextAsync("151 visitors");
        await Expect(error).ToContainTextAsync("a holdout needs an arm");

        await _page.Click("Freeze");
        await _api.Send("PATCH", "shop", new { sticky = "1h" });
        await _page.GetByLabel("Control", new() { Exact = true }).SelectOptionAsync("b");
        await _page.Click("Save the settings");
        await Expect(_page.Locator("#change [role=status]")).ToHaveTextAsync("Saved.");
        await HasSettings(
            "shop", "{ defaultReward: 0, goal: minimize, holdout: 0.145, control: b, rewardWindow: 2h, sticky: 1h }");
        await Expect(error).ToBeEmptyAsync();
        Assert.Empty(_browser.Incidents);
    }

    [Fact]
    public async Task Fifty_arms_of_rare_clicks_make_a_short_page_with_no_rate_below_zero()
    {
        await Open(Phone, hasKeys: false);
        await _api.Put("many", Make.Json("{ arms: [{ count: 50 }], defaultReward: 0, control: '50', seed: 1 }"));
        await Visit("many", hours: 20, arm => arm == "50" ? 0 : 0.05);
        await _page.GotoAsync($"{_api.Url}/?agent=many");
        await Expect(_page.Locator("#arm-50 .badge")).ToHaveTextAsync("control");
        Assert.InRange(await _page.EvaluateAsync<int>("document.documentElement.scrollHeight"), 0, 3500);
        await _page.FitsTheWindow();

        await _page.GetByText("Show all 50 arms").ClickAsync();
        await Expect(_page.Locator("tbody tr")).ToHaveCountAsync(50);
        var ticks = await _page.Locator(".plot .y").AllTextContentsAsync();
        Assert.All(ticks, tick => Assert.InRange(double.Parse(tick.TrimEnd('%'), CultureInfo.InvariantCulture), 0, 100));
        Assert.Contains("0%", await _page.Locator("#beliefs .y").AllTextContentsAsync());
        foreach (var card in await _page.Locator("#beliefs dl").AllTextContentsAsync())
        {
            Assert.DoesNotMatch(@"[-−]\d", card);
            Assert.False(card.Contains("none seen") && card.Contains("Durable"), card);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_page_of_another_origin_can_change_nothing(bool hasKeys)
    {
        // A plain POST is sent without asking the server first. The others carry the key, as if it had leaked.
        const string Writes = """
            async ([url, key]) => {
              const headers = key ? { Authorization: `Bearer ${key}` } : {};
              const write = (method, path, body, mode) =>
                fetch(`${url}/v1/agents/${path}`, { method, headers, body, mode, credentials: 'include' }).catch(() => null);
              await write('PUT', 'planted', '{"arms": ["a"]}');
              await write('PATCH', 'shop', '{"control": "b"}');
              await write('PUT', 'shop/arms/a', '{"paused": true}');
              await write('POST', 'shop/decisions', '{}');
              await write('POST', 'shop/decisions', '{}', 'no-cors');
            }
            """;
        await Open(Desktop, hasKeys);
        await _api.Put("shop", Make.Json("{ arms: [a, b] }"));
        await using var other = new Served();
        await other.InitializeAsync();

        async Task<(int Planted, int Changes, bool HasDecided)> WriteFrom(string origin)
        {
            await _page.GotoAsync($"{origin}/readyz");
            await _page.EvaluateAsync(Writes, new[] { _api.Url, _api.Key });
            var changes = (await _api.Get("shop/changes")).Json["changes"]!.AsArray().Count;
            return ((await _api.Get("planted")).Status, changes, (await _api.Get("shop"))["decisions"] != "0");
        }

        Assert.Equal((404, 1, false), await WriteFrom(other.Api.Url));
        Assert.Equal((200, 3, true), await WriteFrom(_api.Url));

        // Nor can it frame the page, and steal a click.
        Assert.Contains("frame-ancestors 'none'", (await _api.Get("/")).Headers.GetValues("Content-Security-Policy").Single());
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        await _served.DisposeAsync();
    }

    private async Task Open(int width, bool hasKeys)
    {
        _page = await _browser.Open(width);
        if (hasKeys)
        {
            await _served.DisposeAsync();
            _served = new ServedWithKeys();
        }

        await _served.InitializeAsync();
        _api = _served.Api;
        await _page.GotoAsync(_api.Url);
        if (hasKeys)
        {
            _api = _api with { Key = (await _api.Post("/v1/tenants", new { name = "shop" }))["key"] };
            await _page.EnterKey(_api.Key);
        }

        await Expect(_page.Locator("h1").First).ToHaveTextAsync("Agents");
    }

    private async Task Submit(string name, string measure, string arms)
    {
        await _page.GetByRole(AriaRole.Link, new() { Name = "New agent" }).ClickAsync();
        await _page.GetByLabel("Name", new() { Exact = true }).FillAsync(name);
        await _page.GetByRole(AriaRole.Radio, new() { Name = measure }).CheckAsync();
        await _page.GetByLabel("Arms", new() { Exact = true }).FillAsync(arms);
        await _page.Click("Create the agent");
    }

    private async Task Create(string name, string measure, string arms)
    {
        await Submit(name, measure, arms);
        await Expect(_page.Locator("h1")).ToHaveTextAsync(name);
        await _api.Send("PATCH", Uri.EscapeDataString(name), new { seed = 1 });
    }

    private async Task HasSettings(string agent, string yaml)
    {
        var description = (await _api.Get($"{agent}/description")).Json;
        foreach (var (key, value) in JsonNode.Parse(Make.Json(yaml))!.AsObject())
            Assert.Equal((key, value?.ToString()), (key, description[key]?.ToString()));
    }

    // New visitors come each hour, and only those who convert are reported.
    private async Task<List<(string Arm, bool HasConverted)>> Visit(string agent, int hours, Func<string, double> rateOf)
    {
        List<(string, bool)> visits = [];
        for (var hour = 0; hour < hours; hour++)
        {
            string[] subjects = [.. Enumerable.Range(_visitors, VisitorsPerHour).Select(number => $"visitor-{number}")];
            _visitors += VisitorsPerHour;
            var decisions = await Task.WhenAll(subjects.Select(subject => _api.Decide(agent, new { subject })));
            var converts = Array.ConvertAll(decisions, decision => _rng.NextDouble() < rateOf(decision.Arm));
            var rewards = subjects.Where((_, index) => converts[index]).Select(subject => new { subject, value = 1 });
            Assert.Equal(200, (await _api.Post($"{agent}/rewards", rewards)).Status);
            visits.AddRange(decisions.Select(decision => decision.Arm).Zip(converts));
            _served.Clock.Advance(TimeSpan.FromHours(1));
        }

        return visits;
    }
}
