using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>An agent's card on the first page, and its own page.</summary>
/// <param name="history">The agent.</param>
/// <param name="last">Which part of its history to draw, as a query names it.</param>
internal sealed class AgentPages(AgentHistory history, string? last)
{
    private static readonly (string? Query, string Label, double Fraction)[] Spans =
        [(null, "All", 1), ("tenth", "Last tenth", 0.1), ("hundredth", "Last hundredth", 0.01)];

    private static readonly string[] Figures = ["Mean ± 2 sd", "Durable", "Half-life", "Traffic", "Next probability"];

    private readonly AgentCharts _charts = new(history, Spans.FirstOrDefault(span => span.Query == last, Spans[0]).Fraction);

    private AgentState State => history.State;

    private bool HasHistory => history.Samples.Length > 1;

    private string Totals => $"{Numbers.Count(State.Decisions, "decision")}, {Numbers.Count(State.Rewards, "reward")}"
        + (State.Observations > 0 ? $", {Numbers.Count(State.Observations, "observation")}" : "");

    private Html NoDecisionsYet => $"""
        <p>It has made no decision yet. <code>POST /v1/agents/{Uri.EscapeDataString(State.Name)}/decisions</code> asks for one.</p>
        """;

    public static Html None(string url, bool needsKey) => $$"""
        <h1>Agents</h1>
        <p>There are none yet. This creates one, which then appears here:</p>
        <pre>curl -X PUT {{url}}/v1/agents/headline{{(needsKey ? " -H \"Authorization: Bearer $KEY\"" : "")}} -d '{"arms": ["a", "b"]}'</pre>
        {{(needsKey ? null : Html.Of($"<p>Or start the server with <code>psorleans serve --demo</code>, and watch an agent learn.</p>"))}}
        """;

    public static Html Unavailable(string name) =>
        $"<article><h2><a href='{Link(name)}'>{name}</a></h2><p>It does not answer just now.</p></article>";

    public Html Card() => $"""
        <article id="{Link(State.Name)}">
        <h2><a href="{Link(State.Name)}">{State.Name}</a></h2><p>{Totals}</p>
        {(HasHistory ? _charts.Means() : NoDecisionsYet)}{_charts.Legend()}
        </article>
        """;

    public Html Details()
    {
        var others = Enumerable.Range(0, State.Arms.Count).Except(_charts.ArmIndices).ToList();
        var unit = history.Clock == Clock.Wall ? "time, in UTC" : State.Observations > 0 ? "steps" : "decisions";
        var spans = Spans.Select(span => Html.Of($"""
            <a href="{Link(State.Name)}{(span.Query is null ? "" : $"&last={span.Query}")}"
            aria-current="{(span.Query == last ? "true" : "false")}">{span.Label}</a>
            """));
        Html overview = $"""
            <nav aria-label="Fraction of the history">{spans}</nav>
            <div class="cards">
            <article><h2>Mean reward <small>over {unit}</small></h2>{_charts.Means()}{_charts.Legend()}</article>
            <article><h2>Share of traffic <small>over {unit}</small></h2>
            {(State.Decisions > 0 ? _charts.Traffic() : NoDecisionsYet)}</article>
            </div>
            """;
        return $"""
            <h1>{State.Name}</h1>
            <p>{Totals}. Its policy is <code>{history.Policy}</code>, and its model <code>{history.Model}</code>.</p>
            {(HasHistory ? overview : NoDecisionsYet)}
            <h2 class="section">Arms</h2>
            <p>A band reaches two standard deviations each way. <em>Durable</em> is the share of that variance which future rewards
            will still reveal: predictive sampling explores that part alone.</p>
            <div class="cards narrow">{_charts.ArmIndices.Select(Arm)}</div>
            {(others is [] ? null : Table(others))}
            """;
    }

    private static string Link(string name) => $"?agent={Uri.EscapeDataString(name)}";

    private static Html Percent(double share) => $"<meter value='{share:0.###}' aria-hidden='true'></meter> {100 * share:0}%";

    private Html Arm(int armIndex) => $"""
        <article>
        <h3>{Plot.Swatch(_charts.Style(armIndex))}{State.Arms[armIndex].Name}</h3>
        {(HasHistory ? _charts.Belief(armIndex) : null)}
        <dl>{Figures.Zip(Values(armIndex), (name, value) => Html.Of($"<dt>{name}</dt><dd>{value}</dd>"))}</dl>
        </article>
        """;

    private Html Table(List<int> armIndices)
    {
        var rows = armIndices.Select(armIndex => Html.Of(
            $"<tr><th scope='row'>{State.Arms[armIndex].Name}</th>{Values(armIndex).Select(Cell)}</tr>"));
        static Html Cell(Html value) => $"<td>{value}</td>";
        return $"""
            <h2 class="section">Less played arms</h2>
            <div class="scroll" tabindex="0" role="region" aria-label="Less played arms"><table>
            <thead><tr><th>Arm</th>{Figures.Select(name => Html.Of($"<th>{name}</th>"))}</tr></thead><tbody>{rows}</tbody>
            </table></div>
            """;
    }

    private Html[] Values(int armIndex)
    {
        var arm = State.Arms[armIndex];
        var isLearnt = history.Model == "auto";
        var halfLife = arm.HalfLifeSeconds is { } seconds ? Numbers.Duration(seconds)
            : arm.HalfLife is { } steps ? $"{Numbers.Rough(steps)} decisions"
            : null;
        halfLife = !isLearnt ? halfLife ?? "no drift"
            : halfLife is not null ? $"roughly {halfLife}"
            : HasHistory ? "no drift seen" : "not known yet";
        return
        [
            $"{Numbers.Column([new Estimate(arm.Mean, arm.Sd)], standardErrors: 2)[0]}",
            arm.Sd > 0 ? Percent(Math.Min(1, Math.Pow(arm.DurableSd / arm.Sd, 2))) : Html.Of($"no uncertainty"),
            $"{halfLife}",
            Percent((double)history.Plays[armIndex] / Math.Max(1, State.Decisions)),
            Percent(arm.Probability),
        ];
    }
}
