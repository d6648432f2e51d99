using Microsoft.Playwright;

namespace PsOrleans.Tests;

/// <summary>A real Chromium.</summary>
internal sealed class Browser : IAsyncDisposable
{
    private const int TimeoutMilliseconds = 120_000;

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Every dialog, error in a script, breach of a page's policy, and request beyond this machine.</summary>
    public List<string> Incidents { get; } = [];

    public async Task<IPage> Open(int width = 1280)
    {
        var chromium = Shell.Need("chromium");
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--disable-gpu", "--disable-quic"] });
        var page = await _browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 720 } });
        page.SetDefaultTimeout(TimeoutMilliseconds);
        Assertions.SetDefaultExpectTimeout(TimeoutMilliseconds);
        page.Dialog += (_, dialog) => Incidents.Add(dialog.Message);
        page.PageError += (_, error) => Incidents.Add(error);
        page.Console += (_, message) =>
            Incidents.AddRange(message.Text.Contains("Content Security Policy") ? [message.Text] : []);
        page.Request += (_, request) => Incidents.AddRange(IsLocal(request.Url) ? [] : [request.Url]);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }

    private static bool IsLocal(string url) => url.Split(':') is ["file" or "data" or "blob", ..] or [_, "//127.0.0.1", ..];
}

/// <summary>What tests do with a page of the dashboard.</summary>
internal static class DashboardSteps
{
    public static async Task FitsTheWindow(this IPage page) =>
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));

    public static async Task EnterKey(this IPage page, string key)
    {
        await page.GetByLabel("Key", new() { Exact = true }).FillAsync(key);
        await page.Keyboard.PressAsync("Enter");
    }

    public static Task Click(this IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    /// <summary>Waits until the first totals change, which needs traffic.</summary>
    public static async Task Updates(this IPage page)
    {
        var totals = page.Locator(".totals").First;
        await Assertions.Expect(totals).Not.ToHaveTextAsync(await totals.InnerTextAsync());
    }
}
