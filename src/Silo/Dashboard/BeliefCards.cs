using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>What an agent believes of each arm, for those who want to know why it chooses as it does.</summary>
internal sealed class BeliefCards(AgentOverview agent, AgentCharts charts)
{
    public Html Render(IEnumerable<int> armIndexes) => $"""
        <p>Its policy is <code>{agent.History.Policy}</code>, and its model <code>{agent.History.Model}</code>. A likely range
        reaches two standard deviations each way. Where an arm drifts, its <em>half-life</em> is how long half of a swing takes to
        fade, and <em>durable</em> is the share of its variance that future rewards will still reveal. Predictive sampling
        explores that part alone.</p>
        <div class="cards narrow">{armIndexes.Select(Card)}</div>
        """;

    private static string? HalfLife(ArmState arm) => arm switch
    {
        { HalfLifeSeconds: { } seconds } => Numbers.Duration(seconds),
        { HalfLife: { } steps } => $"{Numbers.Rough(steps)} decisions",
        _ => null,
    };

    private static Html Figure(string name, string value) => $"<dt>{name}</dt><dd>{value}</dd>";

    private Html Card(int armIndex)
    {
        var arm = agent.State.Arms[armIndex];
        var share = (double)agent.History.Plays[armIndex] / Math.Max(1, agent.State.Decisions);
        return $"""
            <article>
            <h3>{charts.Swatch(armIndex)}{arm.Name}</h3>
            {charts.Belief(armIndex)}
            <dl>{Estimate(arm)}{Drift(arm)}
            {Figure("Traffic so far", $"{100 * share:0}%")}{Figure("Traffic now", $"{100 * arm.Probability:0}%")}</dl>
            </article>
            """;
    }

    private Html Estimate(ArmState arm)
    {
        var range = agent.IsRate
            ? $"{Edge(-AgentCharts.BandSds)} to {Edge(AgentCharts.BandSds)}"
            : $"± {AgentOverview.Amount(AgentCharts.BandSds * arm.Sd)}";
        return $"{Figure("Estimate now", Edge(0))}{Figure("Likely range", range)}";

        string Edge(int sds) => agent.Mean(agent.Clamp(arm.Mean + (sds * arm.Sd)));
    }

    // The durable share says how drift limits exploring, so it stands only beside a half-life.
    private Html Drift(ArmState arm)
    {
        var isLearnt = agent.History.Model == "auto" || agent.IsContextual;
        if (HalfLife(arm) is not { } halfLife)
            return Figure("Drift", !isLearnt ? "none" : agent.HasHistory ? "none seen" : "not known yet");

        var durable = arm.Sd > 0 ? Figure("Durable", $"{100 * Math.Min(1, Math.Pow(arm.DurableSd / arm.Sd, 2)):0}%") : null;
        return $"{Figure("Half-life", isLearnt ? $"roughly {halfLife}" : halfLife)}{durable}";
    }
}
