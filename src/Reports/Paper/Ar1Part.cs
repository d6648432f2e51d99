namespace PsOrleans.Reports;

internal sealed class Ar1Part : PaperPart
{
    private const int FirstStepClaimed = 10;

    public override string Name => "ar1";

    public override string Title => "Two AR(1) arms";

    public override string Introduction =>
        "Both arms' means wander around 0, and γ says how long a deviation lasts.";

    public override IReadOnlyList<string> Experiments => ["ar1-grid", "ar1-over-time"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies) =>
        [
            .. studies[0]
                .Leaderboards.GroupBy(Gamma1)
                .Select(row => new Chart(
                    $"ar1-grid-{row.Key}",
                    $"γ₁ = {row.Key}, over 1,000 steps",
                    "γ₂",
                    "Reward per step",
                    studies[0].Across(row, Gamma2, Metric.Reward))),
            .. studies[1]
                .Leaderboards.Select(each =>
                    studies[1].Charts.OverTime($"ar1-over-time-{Gamma1(each)}-{Gamma2(each)}", each, Metric.Reward) with
                    {
                        Title = $"γ₁ = {Gamma1(each)}, γ₂ = {Gamma2(each)}",
                    }),
        ];

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var grid = studies[0];
        yield return Claim.Above("ar1-grid", "ps earns more than ts in every bandit of the grid.", grid.Leads("ps", "ts"));
        yield return Claim.Above(
            "ar1-durability",
            "ps and ts both earn more as either γ grows.",
            from line in grid.Leaderboards.GroupBy(Gamma1).Concat(grid.Leaderboards.GroupBy(Gamma2))
            from pair in line.Zip(line.Skip(1))
            from policy in (string[])["ps", "ts"]
            select Margin.Between(
                $"from γ = ({Gamma1(pair.First)}, {Gamma2(pair.First)}) to ({Gamma1(pair.Second)}, {Gamma2(pair.Second)}), "
                + $"{policy} gains",
                pair.Second[policy].Reward!.Value,
                pair.First[policy].Reward!.Value,
                grid.Trials));
        yield return Claim.Above(
            "ar1-over-time",
            $"ps is ahead of ts over time, checked at every step from {FirstStepClaimed} to 200.",
            LeadsOverTime(studies[1], FirstStepClaimed));
    }

    private static double Gamma1(Leaderboard leaderboard) => leaderboard.Swept("arms[0].gamma");

    private static double Gamma2(Leaderboard leaderboard) => leaderboard.Swept("arms[1].gamma");
}
