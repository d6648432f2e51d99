using PsOrleans.Bandits;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>The agents on the first page.</summary>
internal static class AgentCards
{
    public static Html Heading => $"<div class='title'><h1>Agents</h1><a class='button primary' href='?new'>New agent</a></div>";

    public static Html None(bool needsKey)
    {
        Html demo = $"<p>To see one at work first, start the server with <code>psorleans serve --demo</code>.</p>";
        return $"""
            {Heading}
            <p>There are none yet. An agent chooses among your options, which are its <em>arms</em>. It sends more traffic to
            those that do better, and tells you which is best.</p>
            {(needsKey ? null : demo)}
            """;
    }

    public static Html Unavailable(string name) =>
        $"<article><h2><a href='{new AgentQuery(name).Link}'>{name}</a></h2><p>It does not answer just now.</p></article>";

    public static Html Of(AgentOverview agent)
    {
        var query = new AgentQuery(agent.State.Name);
        var charts = new AgentCharts(agent, new Timeline(agent.History, query));
        var warnings = agent.Results.Warnings.Count;
        return $"""
            <article id="{query.Link}" class="agent">
            <h2><a href="{query.Link}">{query.Agent}</a>
            {(warnings > 0 ? Html.Of($"<span class='badge caution'>{Numbers.Count(warnings, "warning")}</span>") : null)}</h2>
            <p class="totals">{agent.Totals}</p>
            <div class="conclusion">{AgentDetails.Conclusion(agent)}</div>
            {(agent.HasHistory ? charts.Means() : null)}{charts.Legend()}
            </article>
            """;
    }
}
