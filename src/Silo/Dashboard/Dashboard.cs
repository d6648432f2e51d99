using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// The pages at /, chosen by the query. Each is rendered whole, and changes nothing. One script asks for the same page again,
/// with the key, and patches in what changed. The other sends the forms to the HTTP API.
/// </summary>
internal sealed class Dashboard(IGrainFactory grains)
{
    private const int AgentsPerPage = 12;
    private const int MaxRuns = 6;
    private const int MaxChanges = 200;

    private static readonly Html Style = Resource("dashboard.css");
    private static readonly Html Script = $"{Resource("dashboard.js")}{Resource("forms.js")}";

    private static readonly string ContentSecurityPolicy =
        $"default-src 'none'; connect-src 'self'; img-src data:; style-src {Hash(Style)}; "
        + $"script-src {Hash(Script)}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private IArchiveGrain Archive => grains.GetGrain<IArchiveGrain>(0);

    public void Map(IEndpointRouteBuilder app) =>
        app.MapMethods("/", [HttpMethods.Get, HttpMethods.Head], Serve).Allow(AccessLevel.Viewer).DisableHttpMetrics();

    private static Html Resource(string name) => Html.Resource(typeof(Dashboard).Assembly, name);

    private static string Hash(Html code) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes($"{code}")))}'";

    // The field has no name, so that the key can never end up in a URL.
    private static Html KeyForm(bool wasWrong) => $"""
        <h1>Your key, please</h1>
        <p>A tenant's key shows its agents. The admin key shows the experiments. It stays in this tab.</p>
        <form id="key-form">
        <label for="key">Key</label> <input id="key" type="password" autocomplete="off" required>
        <button class="primary">Open</button>
        </form>
        <p role="alert" class="error">{(wasWrong ? "That key is wrong, has been replaced, or can only decide." : "")}</p>
        <noscript><p>Sending a key needs JavaScript.</p></noscript>
        """;

    private static Html Page(string? title, Viewer viewer, Html content)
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

    private async Task Serve(HttpContext context)
    {
        var viewer = Viewer.Of(context);
        var query = context.Request.Query;
        var response = context.Response;
        Html content;
        try
        {
            var hasSentKey = KeyAuthentication.IsAttempted(context.Request);
            if (viewer.IsAnonymous && hasSentKey)
            {
                response.StatusCode = 401;
                response.Headers.WWWAuthenticate = "Bearer";
            }

            content = viewer.IsAnonymous ? KeyForm(wasWrong: hasSentKey) : await Content(viewer, context.Request);
        }
        catch (Exception error) when (Problems.Describe(error) is ( < 500 and var status, var detail))
        {
            response.StatusCode = status;
            content = $"""
                <h1>Nothing to show</h1><p>{char.ToUpperInvariant(detail[0])}{detail[1..]}</p><p><a href="./">Back to the start</a></p>
                """;
        }

        response.ContentType = "text/html; charset=utf-8";
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;
        await response.WriteAsync($"{Page(query["agent"].FirstOrDefault(), viewer, content)}");
    }

    private async Task<Html> Content(Viewer viewer, HttpRequest request)
    {
        var query = request.Query;
        if (query["agent"].FirstOrDefault() is { } agent)
        {
            var tenant = viewer.Tenant ?? throw ServingException.NoSuch("agent", agent);
            var grain = new AgentKey(tenant.Number, agent).In(grains);
            var overview = await AgentOverview.Read(grain);
            var changes = overview.History.IsFromFirstRelease
                ? new ChangePage([], Next: null)
                : await grain.GetChanges(after: 0, MaxChanges);
            var site = new Site($"{request.Scheme}://{request.Host}{request.PathBase}", viewer.NeedsKey);
            return new AgentDetails(overview, AgentQuery.Read(agent, query)).Render(changes, site);
        }

        if (query.ContainsKey("new") && viewer.Tenant is not null)
            return AgentForms.Create();

        if (query["run"].OfType<string>().Distinct().ToList() is [var first, ..] runs)
        {
            new Field("").RequireAtMost(runs.Count, MaxRuns, "runs to compare");
            return viewer.IsOperator
                ? RunPages.Compare(await Task.WhenAll(runs.Select(Archive.Find)), isByPolicy: query["by"] == "policy")
                : throw ServingException.NoSuch("experiment", first);
        }

        Html noAgents = $"<h1>Agents</h1><p>Each tenant's key shows its own. <code>POST /v1/tenants</code> makes one.</p>";
        return $"""
            {(viewer.Tenant is { } own ? await Agents(own, viewer.NeedsKey, request) : null)}
            {(viewer.IsOperator ? RunPages.List((await Archive.List()).Value) : null)}
            {(viewer.Tenant is null ? noAgents : null)}
            """;
    }

    private async Task<Html> Agents(Tenant tenant, bool needsKey, HttpRequest request)
    {
        var after = RequestReader.Page(request.Query["after"].FirstOrDefault(), null).After;
        var (names, next) = await grains.GetGrain<ITenantGrain>(tenant.Number).ListAgents(after, AgentsPerPage);
        if (names is [] && after is null)
            return AgentCards.None(needsKey);

        // One agent that is unavailable, or was just deleted, must not hide the others.
        var agents = Array.ConvertAll(names, name => AgentOverview.Read(new AgentKey(tenant.Number, name).In(grains)));
        await Task.WhenAll((Task[])agents).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var cards = names.Zip(agents, (name, agent) =>
            agent.IsCompletedSuccessfully ? AgentCards.Of(agent.Result) : AgentCards.Unavailable(name));
        return $"""
            {AgentCards.Heading}<div class="cards" id="agents">{cards}</div>
            <nav aria-label="Pages of agents">
            {(after is null ? null : Html.Of($"<a href='./'>First page</a>"))}
            {(next is null ? null : Html.Of($"<a href='?after={Uri.EscapeDataString(next)}'>Next page</a>"))}
            </nav>
            """;
    }
}
