using PsOrleans.Bandits;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>The agents on the first page.</summary>
internal static class AgentCards
{
    /// <summary>What stands in their place for the admin key, which has no agents.</summary>
    public static Html ForAdmin =>
        $"<h1>Agents</h1><p>A tenant's key shows that tenant's agents. <code>POST /v1/tenants</code> creates a tenant.</p>";

    private static Html Heading => $"<div class='title'><h1>Agents</h1><a class='button primary' href='?new'>New agent</a></div>";

    public static Html List(IEnumerable<Html> cards, bool isFirstPage, string? next) => $"""
        {Heading}<div class="cards" id="agents">{cards}</div>
        <nav aria-label="Pages of agents">
        {(isFirstPage ? null : Html.Of($"<a href='./'>First page</a>"))}
        {(next is null ? null : Html.Of($"<a href='?after={Uri.EscapeDataString(next)}'>Next page</a>"))}
        </nav>
        """;

    public static Html None(Viewer viewer)
    {
        Html demo = $"<p>To see one at work first, start the server with <code>psorleans serve --demo</code>.</p>";
        return $"""
            {Heading}
            <p>There are none yet. An agent chooses among your options, which are its <em>arms</em>. It sends more traffic to
            those that do better, and tells you which is best.</p>
            {(viewer.NeedsKey ? null : demo)}
            """;
    }

    public static Html Unavailable(string name) =>
        $"<article><h2><a href='{new AgentQuery(name).Link}'>{name}</a></h2><p>It is not answering right now.</p></article>";

    public static Html Of(AgentOverview agent)
    {
        var query = new AgentQuery(agent.State.Name);
        var charts = new AgentCharts(agent, new Timeline(agent.History, query));
        var warnings = agent.Results.Warnings.Count;
        return $"""
            <article id="{query.Link}" class="agent">
            <h2><a href="{query.Link}">{query.Agent}</a>
            {Markup.BadgeIf(warnings > 0, Numbers.Count(warnings, "warning"), "caution")}</h2>
            <p class="totals">{agent.Totals}</p>
            <div class="conclusion">{AgentDetails.Conclusion(agent)}</div>
            {(agent.HasHistory && agent.HasRewards ? charts.Means() : null)}{charts.Legend()}
            </article>
            """;
    }
}
