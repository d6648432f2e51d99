using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>What each arm has earned, best first.</summary>
internal sealed class ArmTable
{
    private const int MaxRows = 8;

    // A smaller probability of being best mostly shows that an arm was seldom tried. Such arms are ranked by their means.
    private const double MinProbabilityToRankBy = 0.05;

    private readonly AgentOverview _agent;
    private readonly AgentCharts _charts;
    private readonly AgentQuery _query;
    private readonly Dictionary<string, int> _indexes;
    private readonly List<ArmResults> _rows;
    private readonly LiftCells _lifts;

    public ArmTable(AgentOverview agent, AgentCharts charts, AgentQuery query)
    {
        _agent = agent;
        _charts = charts;
        _query = query;

        // The state and the results are read apart, so an arm may have been added between them.
        _indexes = agent.State.Arms.Index().ToDictionary(arm => arm.Item.Name, arm => arm.Index);
        var highestProbability = Results.Arms.Select(arm => arm.ChanceBest).DefaultIfEmpty().Max();
        var threshold = Math.Min(MinProbabilityToRankBy, highestProbability);
        var sign = agent.Minimizes ? -1 : 1;
        _rows = [.. Results.Arms.Where(arm => _indexes.ContainsKey(arm.Name))
            .OrderBy(arm => arm.Paused)
            .ThenByDescending(arm => CanCompare && arm.ChanceBest >= threshold ? arm.ChanceBest : 0)
            .ThenByDescending(arm => sign * agent.State.Arms[_indexes[arm.Name]].Mean)
            .Where((arm, rank) => query.ShowsAllArms || rank < MaxRows || arm.Name == Results.Control)];
        var lifts = _rows.Select(arm => arm.Lift).Append(Results.Holdout?.Lift).OfType<Lift>();
        _lifts = new LiftCells(agent, lifts);
    }

    /// <summary>The listed arms, by their indexes in the state.</summary>
    public IEnumerable<int> ArmIndexes => _rows.Select(arm => _indexes[arm.Name]);

    private AgentResults Results => _agent.Results;

    // With no reward yet, or with only the successes, the probabilities say nothing about the arms.
    private bool CanCompare => _agent.HasRewards && !Results.Warnings.Any(warning => warning.Code == "missingZeros");

    // A sum of latencies means nothing, so their count is shown.
    private bool CountsRewards => _agent.Minimizes && !_agent.IsRate && _agent.DefaultReward is null;

    private string DecisionsLabel => _agent.HasVisitors ? "Visitors" : "Decisions";

    private string SumLabel =>
        CountsRewards ? "Measured" : _agent is { HasVisitors: true, IsRate: true } ? "Conversions" : "Total";

    private string AverageLabel => _agent.IsRate ? "Rate" : "Average";

    private string ProbabilityHeading => _agent.IsContextual ? "Share of requests it is best for" : "Probability of being best";

    public Html Render()
    {
        Html? liftHeading = Results.Control is null ? null : Html.Of($"<th scope='col' class='lift'>Lift over the control</th>");
        return $"""
            <section id="arms" aria-label="Arms">
            <table>
            <thead><tr><th scope="col">Arm</th><th scope="col">{DecisionsLabel}</th><th scope="col">{SumLabel}</th>
            <th scope="col">{AverageLabel}</th><th scope="col" class="probability">{ProbabilityHeading}</th>
            {liftHeading}<td></td></tr></thead>
            <tbody>{_rows.Select(Row)}</tbody>
            {HoldoutRow()}
            </table>
            <p id="arm-error" role="alert" class="error" data-keep></p>
            {OtherArms()}
            <p class="note">{(_agent.Minimizes ? "Lower is better. " : "")}{Explanation()}</p>
            </section>
            """;
    }

    private Html Explanation()
    {
        if (Results.Control is null)
            return $"To see by how much each arm beats the one that you use today, name that as the control in the settings.";
        var points = _agent.IsRate ? " Going from 5% to 7% is 2 points." : "";
        return $"""
            <em>Lift</em> is an arm's {AverageLabel.ToLowerInvariant()} minus the control's, compared at the same times.{points}
            Its 95% interval stays valid however often you look. While that includes 0, the difference may be chance.
            """;
    }

    private Html Row(ArmResults arm)
    {
        var action = arm.Paused ? "Resume" : "Pause";
        var isControl = arm.Name == Results.Control;
        var escaped = Uri.EscapeDataString(arm.Name);
        var lift = isControl ? Html.Of($"–") : _lifts.Of(arm.Lift);
        Html button = $"""
            <button aria-label="{action} {arm.Name}" data-arm="{_agent.ApiPath}/arms/{escaped}" value="{action}">{action}</button>
            """;
        return $"""
            <tr id="arm-{escaped}" class="{(arm.Paused ? "paused" : "")}">
            <th scope="row">{_charts.Swatch(_indexes[arm.Name])}<span class="name">{arm.Name}</span>
            {Markup.BadgeIf(arm.Name == Results.Leader, "best", "good")}{Markup.BadgeIf(isControl, "control")}
            {Markup.BadgeIf(arm.Paused, "paused", "caution")}</th>
            <td data-label="{DecisionsLabel}">{arm.Decisions:N0}</td>
            <td data-label="{SumLabel}">{Quantities.Amount(CountsRewards ? arm.Rewarded : arm.Sum)}</td>
            <td data-label="{AverageLabel}">{(arm.Average is { } average ? _agent.MeanText(average) : "–")}</td>
            <td data-label="{(_agent.IsContextual ? "Best for" : "Is best")}" class="probability">{ProbabilityOf(arm)}</td>
            {(Results.Control is null ? null : Html.Of($"<td data-label='Lift' class='lift'>{lift}</td>"))}
            <td class="action">{(_agent.State.Arms[_indexes[arm.Name]].Unlisted ? null : button)}</td>
            </tr>
            """;
    }

    private Html ProbabilityOf(ArmResults arm)
    {
        if (arm.Paused || !CanCompare)
            return $"–";
        Html bar = $"<rect width='100%'/><rect width='{100 * arm.ChanceBest:0.#}%'/>";
        return $"<svg class='bar' aria-hidden='true'>{bar}</svg>{Numbers.Probability(arm.ChanceBest)}";
    }

    private Html? HoldoutRow()
    {
        if (Results.Holdout is not { } holdout)
            return null;
        return $"""
            <tfoot><tr id="holdout">
            <th scope="row" colspan="5">The agent against its <span class="badge">holdout</span>
            <small>{Numbers.Count(holdout.Decisions, _agent.DecisionNoun)} always got the control. All the others are
            compared with them.</small></th>
            <td data-label="Lift" class="lift">{_lifts.Of(holdout.Lift)}</td><td class="action"></td>
            </tr></tfoot>
            """;
    }

    private Html? OtherArms()
    {
        if (_query.ShowsAllArms)
            return $"<p><a href='{(_query with { ShowsAllArms = false }).Link}'>Show only the best arms</a></p>";
        if (_rows.Count >= Results.Arms.Count)
            return null;
        var paused = Results.Arms.Count(arm => arm.Paused);
        return $"""
            <p><a href="{(_query with { ShowsAllArms = true }).Link}">Show all {Results.Arms.Count:N0} arms</a>
            {(paused > 0 ? $"({paused:N0} paused)" : "")}</p>
            """;
    }
}
