using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>The route /. It reads what the page that the query names will show, and changes nothing.</summary>
internal sealed class Dashboard(IGrainFactory grains)
{
    private const int AgentsPerPage = 12;
    private const int MaxRuns = 6;
    private const int MaxChanges = 200;

    private IArchiveGrain Archive => grains.GetGrain<IArchiveGrain>(0);

    public void Map(IEndpointRouteBuilder app) =>
        app.MapMethods("/", [HttpMethods.Get, HttpMethods.Head], Serve).Allow(AccessLevel.Viewer).DisableHttpMetrics();

    private static Html AskForKey(HttpContext context)
    {
        var hasSentKey = KeyAuthentication.IsAttempted(context.Request);
        if (hasSentKey)
        {
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
            context.Response.Headers.WWWAuthenticate = "Bearer";
        }

        return PageFrame.KeyForm(wasWrong: hasSentKey);
    }

    private async Task Serve(HttpContext context)
    {
        var viewer = Viewer.Of(context);
        var query = context.Request.Query;
        var response = context.Response;
        Html content;
        try
        {
            content = viewer.IsAnonymous ? AskForKey(context) : await Content(viewer, query);
        }
        catch (Exception error) when (Problems.Describe(error) is ( < 500 and var status, var detail))
        {
            response.StatusCode = status;
            content = $"""
                <h1>Nothing to show</h1><p>{char.ToUpperInvariant(detail[0])}{detail[1..]}</p>
                <p><a href="./">Back to the start</a></p>
                """;
        }

        response.ContentType = "text/html; charset=utf-8";
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentSecurityPolicy = PageFrame.ContentSecurityPolicy;
        await response.WriteAsync($"{PageFrame.Around(content, title: query["agent"].FirstOrDefault(), viewer)}");
    }

    private async Task<Html> Content(Viewer viewer, IQueryCollection query)
    {
        if (query["agent"].FirstOrDefault() is { } agent)
            return await OneAgent(viewer, AgentQuery.Read(agent, query));
        if (query.ContainsKey("new") && viewer.Tenant is not null)
            return AgentForms.Create();
        if (query["run"].OfType<string>().Distinct().ToList() is [_, ..] runs)
            return await Comparison(viewer, runs, isByPolicy: query["by"] == "policy");

        var experiments = viewer.IsOperator ? RunPages.List((await Archive.List()).Value) : null;
        if (viewer.Tenant is not { } tenant)
            return $"{experiments}{AgentCards.ForAdmin}";
        var after = RequestReader.Page(query["after"].FirstOrDefault(), limit: null).After;
        return $"{await Agents(tenant, viewer, after)}{experiments}";
    }

    private async Task<Html> OneAgent(Viewer viewer, AgentQuery query)
    {
        var tenant = viewer.Tenant ?? throw ServingException.NoSuch("agent", query.Agent);
        var grain = new AgentKey(tenant.Number, query.Agent).In(grains);
        var overview = await AgentOverview.Read(grain);
        var changes = overview.History.IsFromFirstRelease
            ? new ChangePage([], Next: null)
            : await grain.GetChanges(after: 0, MaxChanges);
        return new AgentDetails(overview, query).Render(changes, viewer);
    }

    private async Task<Html> Comparison(Viewer viewer, List<string> runs, bool isByPolicy)
    {
        default(Field).RequireAtMost(runs.Count, MaxRuns, "runs to compare");
        return viewer.IsOperator
            ? RunPages.Compare(await Task.WhenAll(runs.Select(Archive.Find)), isByPolicy)
            : throw ServingException.NoSuch("experiment", runs[0]);
    }

    private async Task<Html> Agents(Tenant tenant, Viewer viewer, string? after)
    {
        var (names, next) = await grains.GetGrain<ITenantGrain>(tenant.Number).ListAgents(after, AgentsPerPage);
        if (names is [] && after is null)
            return AgentCards.None(viewer);

        // One agent that is unavailable, or was just deleted, must not hide the others.
        var agents = Array.ConvertAll(names, name => AgentOverview.Read(new AgentKey(tenant.Number, name).In(grains)));
        await Task.WhenAll((Task[])agents).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var cards = names.Zip(agents, (name, agent) =>
            agent.IsCompletedSuccessfully ? AgentCards.Of(agent.Result) : AgentCards.Unavailable(name));
        return AgentCards.List(cards, isFirstPage: after is null, next);
    }
}
