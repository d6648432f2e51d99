using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace PsOrleans.Tests;

public sealed class DashboardTests : IAsyncDisposable
{
    private const string Hostile = "<script>alert(1)</script>";

    private readonly Folder _folder = new();
    private readonly List<string> _incidents = [];
    private IPlaywright? _playwright;
    private IBrowser? _browser;

    [Fact]
    public async Task The_demo_shows_a_live_agent_and_runs_that_can_be_compared_by_keyboard_on_a_phone()
    {
        var page = await Open();
        using var server = await new ServerProcess(_folder, "serve --demo").Start();
        await page.SetViewportSizeAsync(360, 700);
        await page.GotoAsync(server.Api.Url);
        await page.GetByRole(AriaRole.Link, new() { Name = "demo", Exact = true }).PressAsync("Enter");
        await Expect(page.Locator("path.band")).ToHaveCountAsync(3);
        await Expect(page.Locator("article", new() { Has = page.Locator("h3", new() { HasText = "flickering" }) }))
            .ToContainTextAsync("decisions");
        var totals = page.Locator("main > p").First;
        await Expect(totals).Not.ToHaveTextAsync(await totals.InnerTextAsync());
        await FitsTheWindow(page);

        await page.GotoAsync(server.Api.Url);
        await Expect(page.GetByText("100%, finished")).ToHaveCountAsync(2);
        await page.GetByRole(AriaRole.Checkbox).First.PressAsync("Space");
        totals = page.Locator("article p");
        await Expect(totals).Not.ToHaveTextAsync(await totals.InnerTextAsync());

        // That update kept the tick and the focus.
        foreach (var key in new[] { "Tab", "Tab", "Space", "Tab", "Tab", "Enter" })
            await page.Keyboard.PressAsync(key);
        await Expect(page.Locator("h1")).ToHaveTextAsync("2 runs");
        await Expect(page.Locator(".plot path")).ToHaveCountAsync(4);
        await FitsTheWindow(page);
        Assert.Empty(_incidents);
    }

    [Fact]
    public async Task With_keys_it_asks_for_one_and_shows_that_tenant_alone_with_names_as_text()
    {
        var page = await Open();
        await using var served = new ServedWithKeys();
        await served.InitializeAsync();
        async Task<Api> Tenant(string name) =>
            served.Api with { Key = (await served.Api.Post("/v1/tenants", new { name }))["key"] };
        var own = await Tenant("own");
        var other = await Tenant("other");
        await other.Put("secret", new { arms = "hidden" });

        async Task Enter(string key)
        {
            await page.GetByLabel("Key", new() { Exact = true }).FillAsync(key);
            await page.Keyboard.PressAsync("Enter");
        }

        await page.GotoAsync(own.Url);
        await Enter("guess");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("wrong");
        await Enter(own.Key!);
        await Expect(page.Locator("main")).ToContainTextAsync("There are none yet");

        var agent = Uri.EscapeDataString($"'\"{Hostile}");
        await own.Put(agent, new { arms = new[] { Hostile, "b" } });
        await own.Reward(agent, (await own.Decide(agent)).Id, 1);
        await page.GetByRole(AriaRole.Link, new() { Name = Hostile }).ClickAsync();
        await Expect(page.Locator("h3").First).ToHaveTextAsync(Hostile);
        await Expect(page.Locator("main script")).ToHaveCountAsync(0);

        await page.GotoAsync($"{own.Url}/?agent=secret");
        await Expect(page.Locator("main")).ToContainTextAsync("There is no agent 'secret'");
        await page.GetByText("Forget key").ClickAsync();
        await Expect(page.Locator("#key")).ToBeVisibleAsync();
        foreach (var viewer in new[] { served.Api, own with { Key = null }, own })
            Assert.DoesNotContain("hidden<", (await viewer.Get("/?agent=secret")).Text + (await viewer.Get("/")).Text);
        Assert.Contains("hidden<", (await other.Get("/")).Text);
        Assert.Empty(_incidents);
    }

    [Fact]
    public async Task A_hostile_name_is_text_in_reports_and_in_their_run_on_the_dashboard()
    {
        var page = await Open();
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
        Assert.Empty(_incidents);
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        _playwright?.Dispose();
        _folder.Dispose();
    }

    private static async Task FitsTheWindow(IPage page) =>
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));

    // Any dialog, error in a script, breach of the page's policy, or request beyond this machine is an incident.
    private async Task<IPage> Open()
    {
        var chromium = Shell.Need("chromium");
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--disable-gpu", "--disable-quic"] });
        var page = await _browser.NewPageAsync();
        page.SetDefaultTimeout(120_000);
        SetDefaultExpectTimeout(120_000);
        page.Dialog += (_, dialog) => _incidents.Add(dialog.Message);
        page.PageError += (_, error) => _incidents.Add(error);
        page.Console += (_, message) =>
            _incidents.AddRange(message.Text.Contains("Content Security Policy") ? [message.Text] : []);
        page.Request += (_, request) =>
            _incidents.AddRange(request.Url.Split(':') is ["file" or "data", ..] or [_, "//127.0.0.1", ..] ? [] : [request.Url]);
        return page;
    }
}
