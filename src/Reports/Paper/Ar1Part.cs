namespace PsOrleans.Reports;

internal sealed class Ar1Part : Part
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
                .Standings.GroupBy(First)
                .Select(row => new Chart(
                    $"ar1-grid-{row.Key}",
                    $"γ₁ = {row.Key}, over 1,000 steps",
                    "γ₂",
                    "Reward per step",
                    studies[0].Across(row, Second, Figure.Reward))),
            .. studies[1]
                .Standings.Select(each =>
                    studies[1].Charts.OverTime($"ar1-over-time-{First(each)}-{Second(each)}", each, Figure.Reward) with
                    {
                        Title = $"γ₁ = {First(each)}, γ₂ = {Second(each)}",
                    }),
        ];

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var grid = studies[0];
        yield return Claim.Above("ar1-grid", "ps earns more than ts in every bandit of the grid.", grid.Leads("ps", "ts"));
        yield return Claim.Above(
            "ar1-durability",
            "ps and ts both earn more as either γ grows.",
            from line in grid.Standings.GroupBy(First).Concat(grid.Standings.GroupBy(Second))
            from pair in line.Zip(line.Skip(1))
            from policy in (string[])["ps", "ts"]
            select Margin.Between(
                $"from γ = ({First(pair.First)}, {Second(pair.First)}) to ({First(pair.Second)}, {Second(pair.Second)}), "
                + $"{policy} gains",
                pair.Second[policy].Reward!.Value,
                pair.First[policy].Reward!.Value,
                grid.Trials));
        yield return Claim.Above(
            "ar1-over-time",
            $"ps is ahead of ts over time, checked at every step from {FirstStepClaimed} to 200.",
            LeadsOverTime(studies[1], FirstStepClaimed));
    }

    private static double First(Standing standing) => standing.Swept("arms[0].gamma");

    private static double Second(Standing standing) => standing.Swept("arms[1].gamma");
}
