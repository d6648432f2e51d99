using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>What each arm has earned, best first.</summary>
internal sealed class ArmTable
{
    private const int MaxRows = 8;

    // A smaller chance of being best says more of how little an arm was tried than of how good it is.
    private const double MinTellingChance = 0.05;

    private readonly AgentOverview _agent;
    private readonly AgentCharts _charts;
    private readonly AgentQuery _query;
    private readonly Dictionary<string, int> _indexes;
    private readonly List<ArmResults> _rows;
    private readonly Axis _lifts;

    public ArmTable(AgentOverview agent, AgentCharts charts, AgentQuery query)
    {
        _agent = agent;
        _charts = charts;
        _query = query;

        // The state and the results are read apart, so an arm may have been added between them.
        _indexes = agent.State.Arms.Index().ToDictionary(arm => arm.Item.Name, arm => arm.Index);
        var tellingChance = Math.Min(MinTellingChance, Results.Arms.Select(arm => arm.ChanceBest).DefaultIfEmpty().Max());
        var sign = agent.Minimizes ? -1 : 1;
        _rows = [.. Results.Arms.Where(arm => _indexes.ContainsKey(arm.Name))
            .OrderBy(arm => arm.Paused)
            .ThenByDescending(arm => CanCompare && arm.ChanceBest >= tellingChance ? arm.ChanceBest : 0)
            .ThenByDescending(arm => sign * agent.State.Arms[_indexes[arm.Name]].Mean)
            .Where((arm, rank) => query.ShowsAllArms || rank < MaxRows || arm.Name == Results.Control)];
        var lifts = _rows.Select(arm => arm.Lift).Append(Results.Holdout?.Lift).OfType<Lift>();
        _lifts = Axis.Around(lifts.SelectMany(lift => new[] { lift.Low, lift.High }).Append(0));
    }

    /// <summary>The listed arms, by their indexes in the state.</summary>
    public IEnumerable<int> ArmIndexes => _rows.Select(arm => _indexes[arm.Name]);

    private AgentResults Results => _agent.Results;

    // With no reward yet, or with only the successes, the chances say nothing of the arms.
    private bool CanCompare =>
        _agent.State.Rewards + _agent.State.Observations > 0 && !Results.Warnings.Any(warning => warning.Code == "missingZeros");

    // A total of latencies tells nothing.
    private bool CountsRewards => _agent.Minimizes && !_agent.IsRate && _agent.DefaultReward is null;

    private string DecisionsLabel => _agent.HasVisitors ? "Visitors" : "Decisions";

    private string SumLabel =>
        CountsRewards ? "Measured" : _agent is { HasVisitors: true, IsRate: true } ? "Conversions" : "Total";

    private string AverageLabel => _agent.IsRate ? "Rate" : "Average";

    private string ChanceHeading => _agent.IsContextual ? "Share of requests it is best for" : "Chance of being best";

    public Html Render()
    {
        Html? liftHeading = Results.Control is null ? null : Html.Of($"<th scope='col' class='lift'>Lift over the control</th>");
        return $"""
            <section id="arms" aria-label="Arms">
            <table>
            <thead><tr><th scope="col">Arm</th><th scope="col">{DecisionsLabel}</th><th scope="col">{SumLabel}</th>
            <th scope="col">{AverageLabel}</th><th scope="col" class="chance">{ChanceHeading}</th>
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

    private static Html? Badge(bool isShown, string style, string text) =>
        isShown ? Html.Of($" <span class='badge {style}'>{text}</span>") : null;

    private Html Explanation()
    {
        if (Results.Control is null)
            return $"To see by how much each arm beats the one that you use today, name that as the control in the settings.";
        var points = _agent.IsRate ? " From 5% to 7% is 2 points." : "";
        return $"""
            <em>Lift</em> is an arm's {AverageLabel.ToLowerInvariant()} less the control's, over the same times.{points}
            The true lift is 95% sure to lie in the range given with it, however often you look. While that range includes 0, the
            difference may be chance.
            """;
    }

    private Html Row(ArmResults arm)
    {
        var action = arm.Paused ? "Resume" : "Pause";
        var isControl = arm.Name == Results.Control;
        var escaped = Uri.EscapeDataString(arm.Name);
        Html lift = isControl ? Html.Of($"<small>the baseline</small>") : LiftOf(arm.Lift);
        Html button = $"""
            <button aria-label="{action} {arm.Name}" data-arm="{_agent.Path}/arms/{escaped}" value="{action}">{action}</button>
            """;
        return $"""
            <tr id="arm-{escaped}" class="{(arm.Paused ? "paused" : "")}">
            <th scope="row">{_charts.Swatch(_indexes[arm.Name])}<span class="name">{arm.Name}</span>
            {Badge(arm.Name == Results.Leader, "good", "best")}{Badge(isControl, "", "control")}
            {Badge(arm.Paused, "caution", "paused")}</th>
            <td data-label="{DecisionsLabel}">{arm.Decisions:N0}</td>
            <td data-label="{SumLabel}">{AgentOverview.Amount(CountsRewards ? arm.Rewarded : arm.Sum)}</td>
            <td data-label="{AverageLabel}">{(arm.Average is { } average ? _agent.Mean(average) : "–")}</td>
            <td data-label="{(_agent.IsContextual ? "Best for" : "Chance best")}" class="chance">{ChanceOf(arm)}</td>
            {(Results.Control is null ? null : Html.Of($"<td data-label='Lift' class='lift'>{lift}</td>"))}
            <td class="action">{(_agent.State.Arms[_indexes[arm.Name]].Unlisted ? null : button)}</td>
            </tr>
            """;
    }

    private Html ChanceOf(ArmResults arm)
    {
        if (arm.Paused || !CanCompare)
            return $"–";
        Html bar = $"<rect width='100%'/><rect width='{100 * arm.ChanceBest:0.#}%'/>";
        return $"<svg class='bar' aria-hidden='true'>{bar}</svg>{AgentOverview.Chance(arm.ChanceBest)}";
    }

    private Html LiftOf(Lift? lift)
    {
        if (lift is null)
            return $"<small>too little data yet</small>";

        var text = LiftText.Of(lift, _agent.IsRate);
        var isSure = lift.Low > 0 || lift.High < 0;
        var isGain = _agent.Minimizes ? lift.Mean < 0 : lift.Mean > 0;
        var plus = lift.Mean > 0 && text.Mean.AsSpan().ContainsAnyInRange('1', '9') ? "+" : "";
        var verdict = !isSure ? "unsure" : isGain ? "good" : "bad";
        return $"""
            <div class="{verdict}">
            <svg class="interval" aria-hidden="true"><line class="zero" x1="{X(0)}" x2="{X(0)}" y2="100%"/>
            <line x1="{X(lift.Low)}" x2="{X(lift.High)}" y1="50%" y2="50%"/><circle cx="{X(lift.Mean)}" cy="50%" r="4"/></svg>
            <span><b>{plus}{text.Mean}{(_agent.IsRate ? " points" : "")}</b>
            <small>{text.Low} to {text.High}</small></span>
            </div>
            """;

        string X(double value) => $"{100 * _lifts.Share(value):0.#}%";
    }

    private Html? HoldoutRow()
    {
        if (Results.Holdout is not { } holdout)
            return null;
        return $"""
            <tfoot><tr id="holdout">
            <th scope="row" colspan="5">The agent against its <span class="badge">holdout</span>
            <small>{Numbers.Count(holdout.Decisions, _agent.Unit)} got the control whatever the agent believed. The rest are
            compared with them.</small></th>
            <td data-label="Lift" class="lift">{LiftOf(holdout.Lift)}</td><td class="action"></td>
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
