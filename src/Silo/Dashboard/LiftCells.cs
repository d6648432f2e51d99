using PsOrleans.Contracts;
using PsOrleans.Reports;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Shows the lifts of one table, each in figures and as an interval drawn on an axis that they share.</summary>
internal sealed class LiftCells(AgentOverview agent, IEnumerable<Lift> lifts)
{
    private readonly Axis _axis = Axis.Around(lifts.SelectMany(lift => new[] { lift.Low, lift.High }).Append(0));

    public Html Of(Lift? lift)
    {
        if (lift is null)
            return $"<small>too little data yet</small>";

        var text = LiftText.Of(lift, agent.IsRate);
        var isSure = lift.Low > 0 || lift.High < 0;
        var isGain = agent.Minimizes ? lift.Mean < 0 : lift.Mean > 0;

        // A lift that rounds to 0 gets no sign.
        var plus = lift.Mean > 0 && text.Mean.AsSpan().ContainsAnyInRange('1', '9') ? "+" : "";
        var verdict = !isSure ? "unsure" : isGain ? "good" : "bad";
        return $"""
            <div class="{verdict}">
            <svg class="interval" aria-hidden="true"><line class="zero" x1="{X(0)}" x2="{X(0)}" y2="100%"/>
            <line x1="{X(lift.Low)}" x2="{X(lift.High)}" y1="50%" y2="50%"/><circle cx="{X(lift.Mean)}" cy="50%" r="4"/></svg>
            <span><b>{plus}{text.Mean}{(agent.IsRate ? " points" : "")}</b>
            <small>{text.Low} to {text.High}</small></span>
            </div>
            """;

        string X(double value) => $"{100 * _axis.Share(value):0.#}%";
    }
}
