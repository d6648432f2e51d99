using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>What an agent believes about each arm, for those who want to know why it chooses as it does.</summary>
internal sealed class BeliefCards(AgentOverview agent, AgentCharts charts)
{
    public Html Render(IEnumerable<int> armIndexes) => $"""
        <p>Its policy is <code>{agent.History.Policy}</code>, and its model is <code>{agent.History.Model}</code>. The likely
        range is two standard deviations on each side of the estimate. Where an arm drifts, its <em>half-life</em> is how long a
        change takes to fade by half. <em>Durable</em> is the share of the uncertainty that will still matter later, which is the
        only part that predictive sampling explores.</p>
        <div class="cards narrow">{armIndexes.Select(Card)}</div>
        """;

    private Html Card(int armIndex)
    {
        var arm = agent.State.Arms[armIndex];
        var share = (double)agent.History.Plays[armIndex] / Math.Max(1, agent.State.Decisions);
        return $"""
            <article>
            <h3>{charts.Swatch(armIndex)}{arm.Name}</h3>
            {charts.Belief(armIndex)}
            <dl>{Estimate(arm)}{Drift(arm)}
            {Markup.Figure("Traffic so far", $"{100 * share:0}%")}
            {Markup.Figure("Traffic now", $"{100 * arm.Probability:0}%")}</dl>
            </article>
            """;
    }

    private Html Estimate(ArmState arm)
    {
        var range = agent.IsRate
            ? $"{Edge(-AgentCharts.BandSds)} to {Edge(AgentCharts.BandSds)}"
            : $"± {Quantities.Amount(AgentCharts.BandSds * arm.Sd)}";
        return $"{Markup.Figure("Estimate now", Edge(0))}{Markup.Figure("Likely range", range)}";

        string Edge(int sds) => agent.MeanText(agent.Clamp(arm.Mean + (sds * arm.Sd)));
    }

    // The durable share says how drift limits exploring, so it stands only beside a half-life.
    private Html Drift(ArmState arm)
    {
        var isEstimated = agent.History.Model == "auto" || agent.IsContextual;
        if (Quantities.HalfLife(arm.HalfLife, arm.HalfLifeSeconds) is not { } halfLife)
            return Markup.Figure("Drift", !isEstimated ? "none" : agent.HasHistory ? "none seen" : "not known yet");

        var shareOfVariance = Math.Min(1, Math.Pow(arm.DurableSd / arm.Sd, 2));
        var durable = arm.Sd > 0 ? Markup.Figure("Durable", $"{100 * shareOfVariance:0}%") : null;
        return $"{Markup.Figure("Half-life", isEstimated ? $"roughly {halfLife}" : halfLife)}{durable}";
    }
}
