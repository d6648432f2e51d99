using System.Security.Cryptography;
using System.Text;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// What every page of the dashboard has: its header, its style and two scripts. dashboard.js asks for the same page again, with
/// the key, and patches in what changed. forms.js sends the forms to the HTTP API.
/// </summary>
internal static class PageFrame
{
    private static readonly Html Style = Resource("dashboard.css");
    private static readonly Html Script = $"{Resource("dashboard.js")}{Resource("forms.js")}";

    public static string ContentSecurityPolicy { get; } =
        $"default-src 'none'; connect-src 'self'; img-src data:; style-src {Hash(Style)}; "
        + $"script-src {Hash(Script)}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public static Html Around(Html content, string? title, Viewer viewer)
    {
        var name = !viewer.NeedsKey ? null : viewer.IsOperator ? "Admin" : viewer.Tenant?.Name;
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{(title is null ? "" : $"{title} · ")}PsOrleans</title>
            <link rel="icon" href="data:,">
            <style>{Style}</style>
            <script>{Script}</script>
            </head>
            <body>
            <header>
            <a class="home" href="./">PsOrleans</a>
            <span id="status" role="status" class="error"></span>
            <span id="viewer">{(name is null ? null : Html.Of($"{name} <button id='forget'>Forget key</button>"))}</span>
            <button id="freeze" aria-pressed="false" title="Stop this page from updating itself">Freeze</button>
            </header>
            <main tabindex="-1">{content}</main>
            </body>
            </html>
            """;
    }

    // The field has no name, so that the key can never end up in a URL.
    public static Html KeyForm(bool wasWrong) => $"""
        <h1>Enter your key</h1>
        <p>A tenant's key shows its agents. The admin key shows the experiments. It stays in this tab.</p>
        <form id="key-form">
        <label for="key">Key</label> <input id="key" type="password" autocomplete="off" required>
        <button class="primary">Open</button>
        </form>
        <p role="alert" class="error">{(wasWrong ? "That key is wrong, was replaced, or can only decide and reward." : "")}</p>
        <noscript><p>Sending a key needs JavaScript.</p></noscript>
        """;

    private static Html Resource(string name) => Html.Resource(typeof(Dashboard).Assembly, name);

    private static string Hash(Html code) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes($"{code}")))}'";
}
