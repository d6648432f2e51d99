using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>An agent's own page: the answer first, then the evidence, and last what can be done with the agent.</summary>
internal sealed class AgentDetails
{
    private readonly AgentOverview _agent;
    private readonly Timeline _timeline;
    private readonly AgentCharts _charts;
    private readonly ArmTable _table;

    public AgentDetails(AgentOverview agent, AgentQuery query)
    {
        _agent = agent;
        _timeline = new Timeline(agent.History, query);
        _charts = new AgentCharts(agent, _timeline);
        _table = new ArmTable(agent, _charts, query);
    }

    /// <summary>The conclusion, with its first sentence as a headline.</summary>
    public static Html Conclusion(AgentOverview agent)
    {
        var text = agent.Results.Conclusion;

        // That sentence may name the best arm, and a full stop in the name does not end it.
        var best = agent.Results.Arms.MaxBy(arm => arm.ChanceBest)?.Name ?? "";
        var nameEnd = text.IndexOf(best, StringComparison.Ordinal) is >= 0 and var at ? at + best.Length : 0;
        var end = text.IndexOf(". ", nameEnd, StringComparison.Ordinal) is >= 0 and var stop ? stop + 1 : text.Length;
        return $"<strong>{text[..end]}</strong>{text[end..]}";
    }

    public Html Render(ChangePage changes, Viewer viewer)
    {
        var warnings = _agent.Results.Warnings.Select(warning => Html.Of($"<p class='warning'>{warning.Detail}</p>"));
        var isNew = _agent.State.Decisions == 0;
        Html nextStep = $"<p>Your service asks for decisions over HTTP. <a href='#snippet'>See how to call this agent</a>.</p>";
        return $"""
            <div class="title"><h1>{_agent.State.Name}</h1><p class="totals">{_agent.Totals}</p></div>
            <section id="answer" aria-label="The answer">
            <div class="conclusion {(_agent.Results.Leader is null ? "" : "sure")}">{Conclusion(_agent)}
            {(isNew ? nextStep : null)}</div>
            {warnings}
            </section>
            {(_agent.Results.Arms is [] ? null : _table.Render())}
            {new FieldCards(_agent).Render()}
            {(_agent.HasHistory ? Charts(new ChangeList(_agent, changes)) : null)}
            <section id="more" aria-label="More">
            <details id="snippet"{(isNew ? " open" : "")}><summary>Call this agent</summary>
            {Snippet.For(_agent, viewer)}</details>
            <details id="settings"><summary>Settings</summary>{AgentForms.Settings(_agent)}</details>
            <details id="beliefs"><summary>What the agent believes about each arm</summary>
            {new BeliefCards(_agent, _charts).Render(_table.ArmIndexes)}</details>
            <p><a class="button" id="log" href="{_agent.ApiPath}/log" download="{_agent.State.Name}.csv">Download the log</a>
            <small>Each decision with its reward, as CSV.</small>
            <span id="log-error" role="alert" class="error" data-keep></span></p>
            </section>
            """;
    }

    private Html Charts(ChangeList changes)
    {
        var markers = changes.MarkersOn(_timeline);
        Html undated = $"<p>Its earlier history has no dates. <em>By decision</em> shows that too.</p>";
        var meanHeading = _agent.IsRate ? "Estimated rate" : "Estimated average";
        return $"""
            <section id="charts">
            <div class="title"><h2 class="section">Over time <small>{_timeline.Caption}</small></h2>{_timeline.Links()}</div>
            {(_timeline.OmitsUndated ? undated : null)}
            <div class="cards wide">
            <article><h3>{meanHeading} <small>{(_charts.OmitsArms ? "of the most used arms" : "")}</small></h3>
            {_charts.Means(markers)}{_charts.Legend()}</article>
            <article><h3>Share of traffic</h3>
            {(_agent.State.Decisions > 0 ? _charts.Traffic(markers) : Html.Of($"<p>No decisions yet.</p>"))}</article>
            {changes.Render()}
            </div>
            </section>
            """;
    }
}
