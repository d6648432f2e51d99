namespace PsOrleans.Reports;

internal sealed class LogisticPart : PaperPart
{
    private const int FirstStepClaimed = 20;

    public override string Name => "logistic";

    public override string Title => "Logistic arms with shared weights";

    public override string Introduction =>
        "Both beliefs are the paper's approximation. ps-fisher is not in the paper: it imagines future rewards with no more "
        + "information than a reward of 0 or 1 can carry.";

    public override IReadOnlyList<string> Experiments => ["logistic-grid", "logistic-over-time"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies) =>
    [
        .. studies[0].Leaderboards.GroupBy(each => each.Environment.Split(' ')[0]).Select(row => new Chart(
            $"logistic-{row.Key}",
            $"Arms with {row.Key} features, over 1,000 steps",
            "γ₁",
            "Reward per step",
            studies[0].Across(row, each => each.Swept("weights[0].gamma"), Metric.Reward))),
        studies[1].Charts.OverTime("logistic-over-time", studies[1].Leaderboards[0], Metric.Reward),
    ];

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies) =>
        [
            Claim.Above(
                "logistic-grid",
                "Approximate ps earns more than approximate ts in all six bandits.",
                studies[0].Leads("ps", "ts")),
            Claim.Above(
                "logistic-over-time",
                $"Approximate ps is ahead of ts over time, checked at every step from {FirstStepClaimed} to 200.",
                LeadsOverTime(studies[1], FirstStepClaimed)),
        ];
}
