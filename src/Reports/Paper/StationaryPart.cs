namespace PsOrleans.Reports;

internal sealed class StationaryPart : PaperPart
{
    public override string Name => "stationary";

    public override string Title => "Where nothing drifts";

    public override string Introduction =>
        "The future then reveals each arm's mean in full, so predictive sampling is Thompson sampling. "
        + "One curve hides the other.";

    public override IReadOnlyList<string> Experiments => ["stationary"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies) => studies[0].Leaderboards.Select(
        each => studies[0].Charts.OverTime($"stationary-{each.Environment.ToLowerInvariant()}", each, Metric.Reward));

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies) =>
    [
        Claim.NotBelow(
            "stationary",
            "In a stationary bandit, ps and ts are the same policy.",
            studies[0].Leads("ps", "ts").Select(lead => lead with { Mean = -Math.Abs(lead.Mean) })),
    ];
}
