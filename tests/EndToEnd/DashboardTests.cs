using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PsOrleans.Tests;

public sealed class DashboardTests : IAsyncDisposable
{
    private const string Hostile = "<script>alert(1)</script>";

    private readonly Folder _folder = new();
    private readonly Browser _browser = new();

    [Fact]
    public async Task The_demo_shows_a_live_agent_and_runs_that_can_be_compared_by_keyboard_on_a_phone()
    {
        var page = await _browser.Open();
        var serve = Manual.CommandLine(Shell.Blocks("docs/reference/dashboard.md", "sh").Single());
        using var server = await new ServerProcess(_folder, serve).Start();
        await page.SetViewportSizeAsync(360, 700);
        await page.GotoAsync(server.Api.Url);
        await page.GetByRole(AriaRole.Link, new() { Name = "demo", Exact = true }).PressAsync("Enter");
        await page.GetByText("What the agent believes").PressAsync("Enter");
        await Expect(page.Locator("path.band:visible")).ToHaveCountAsync(3);
        await Expect(page.Locator("#beliefs")).ToContainTextAsync("Half-life");
        await page.Updates();
        await page.FitsTheWindow();

        await page.GotoAsync($"{server.Api.Url}/?agent=demo-signup");
        await Expect(page.Locator("#answer")).ToContainTextAsync("free-trial is the best arm");
        await Expect(page.Locator("#arm-free-trial .lift .good")).ToBeVisibleAsync();
        await Expect(page.Locator("#holdout .lift .good")).ToBeVisibleAsync();
        await Expect(page.Locator(".warning")).ToHaveCountAsync(0);

        await page.GotoAsync(server.Api.Url);
        await Expect(page.Locator("article", new() { HasText = "demo-signup" })).ToContainTextAsync("more than the holdout");
        await Expect(page.GetByText("100%, finished")).ToHaveCountAsync(2);
        await page.GetByRole(AriaRole.Checkbox).First.PressAsync("Space");
        await page.Updates();

        // That update kept the tick and the focus.
        foreach (var key in new[] { "Tab", "Tab", "Space", "Tab", "Tab", "Enter" })
            await page.Keyboard.PressAsync(key);
        await Expect(page.Locator("h1")).ToHaveTextAsync("2 runs");
        await Expect(page.Locator(".plot path")).ToHaveCountAsync(4);
        await page.FitsTheWindow();
        Assert.Empty(_browser.Incidents);
    }

    [Fact]
    public async Task The_demo_starts_beside_an_earlier_demos_agent_and_leaves_a_users_own_alone()
    {
        const string Earlier = """{"arms": ["steady", "trending", "flickering"], "retention": "10m", "waitForWindow": true}""";
        using var plain = await new ServerProcess(_folder).Start();
        await plain.Api.Put("demo", Earlier);
        await plain.Api.Put("demo-signup", """{"arms": ["mine", "ours"]}""");
        var own = (await plain.Api.Get("demo-signup/description")).Text;
        await plain.Drain();

        var refused = await Command.Run(_folder, $"serve --demo --urls {plain.Api.Url}");
        Assert.Contains("an agent of your own is named 'demo-signup'", refused.Errors);
        await plain.Start();
        Assert.Equal(own, (await plain.Api.Get("demo-signup/description")).Text);
        Assert.Equal("0", (await plain.Api.Get("demo-signup"))["decisions"]);
        await plain.Api.Delete("demo-signup");
        await plain.Drain();

        using var demo = await new ServerProcess(_folder, "serve --demo").Start();
        foreach (var agent in new[] { "demo", "demo-signup" })
            await Check.Eventually(async () => await demo.Api.Get(agent) is { Status: 200 } state && state["rewards"] != "0");
        await demo.Drain();
    }

    [Fact]
    public async Task With_keys_it_asks_for_one_and_shows_that_tenant_alone_with_names_as_text()
    {
        var page = await _browser.Open();
        await using var served = new ServedWithKeys();
        await served.InitializeAsync();
        async Task<Api> Tenant(string name) =>
            served.Api with { Key = (await served.Api.Post("/v1/tenants", new { name }))["key"] };
        var own = await Tenant("own");
        var other = await Tenant("other");
        await other.Put("secret", new { arms = "hidden" });

        await page.GotoAsync(own.Url);
        await page.EnterKey("guess");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("wrong");
        await page.EnterKey(own.Key!);
        await Expect(page.Locator("main")).ToContainTextAsync("There are none yet");

        var agent = Uri.EscapeDataString($"'\"{Hostile}");
        await own.Put(agent, new { arms = new[] { Hostile, "b" } });
        await own.Reward(agent, (await own.Decide(agent)).Id, 1);
        await page.GetByRole(AriaRole.Link, new() { Name = Hostile }).ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = $"Pause {Hostile}" }).ClickAsync();
        await Expect(page.Locator("tr.paused .name")).ToHaveTextAsync(Hostile);
        await Expect(page.Locator(".changes")).ToContainTextAsync($"paused {Hostile}");
        await Expect(page.Locator("main script")).ToHaveCountAsync(0);

        await page.GotoAsync($"{own.Url}/?agent=secret");
        await Expect(page.Locator("main")).ToContainTextAsync("There is no agent 'secret'");
        await page.GetByText("Forget key").ClickAsync();
        await Expect(page.Locator("#key")).ToBeVisibleAsync();
        foreach (var viewer in new[] { served.Api, own with { Key = null }, own })
            Assert.DoesNotContain("hidden<", (await viewer.Get("/?agent=secret")).Text + (await viewer.Get("/")).Text);
        Assert.Contains("hidden<", (await other.Get("/")).Text);
        Assert.Empty(_browser.Incidents);
    }

    [Fact]
    public async Task A_hostile_name_is_text_in_reports_and_in_their_run_on_the_dashboard()
    {
        var page = await _browser.Open();
        _folder.Write("t.csv", $"{Hostile},b\n{string.Concat(Enumerable.Range(0, 60).Select(row => $"{row % 7},{row % 5}\n"))}");
        _folder.Write(
            "t.yaml",
            $"{{ name: {Hostile}, trials: 5, environments: {{ name: {Hostile}, model: table, file: t.csv }}, policies: ps }}");
        foreach (var command in new[] { "fit t.csv --out fit", "run t.yaml --out run" })
        {
            Assert.Equal(0, (await Command.Run(_folder, command)).ExitCode);
            await page.GotoAsync(new Uri(_folder[$"{command[..3]}/report.html"]).AbsoluteUri);
            await Expect(page.Locator("main")).ToContainTextAsync(Hostile);
            await Expect(page.Locator("script")).ToHaveCountAsync(0);
        }

        using var server = await new ServerProcess(
            _folder, $"PSORLEANS_ADMIN_KEY={ServedWithKeys.AdminKey} serve --data run").Start();
        var admin = server.Api with { Key = ServedWithKeys.AdminKey };
        var tenant = admin with { Key = (await admin.Post("/v1/tenants", new { name = "shop" }))["key"] };
        Assert.Equal(404, (await tenant.Get($"/?run={Uri.EscapeDataString(Hostile)}")).Status);
        await page.GotoAsync(admin.Url);
        await page.Locator("#key").FillAsync(admin.Key);
        await page.Keyboard.PressAsync("Enter");
        await page.GetByRole(AriaRole.Link, new() { Name = Hostile }).ClickAsync();
        await Expect(page.Locator("h3")).ToHaveTextAsync(Hostile);
        Assert.Empty(_browser.Incidents);
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _folder.Dispose();
    }
}
