namespace PsOrleans.Reports;

internal sealed class CoinsPart : PaperPart
{
    private static readonly string[] Variants = ["d-ts", "sw-ts", "dynamic-ts", "changepoint-ts", "reset-ts", "detect-ts"];

    public override string Name => "coins";

    public override string Title => "Tossing coins that are replaced";

    public override string Introduction =>
        "One coin is known to be good. The others are replaced so often that learning about them is useless, yet Thompson "
        + "sampling tosses any that might be better. Its six variants here learn from counts and are not told about the bag, so "
        + "some do far better than the exact rule. ps and greedy toss only the known coin, so one's line hides the other's.";

    public override IReadOnlyList<string> Experiments => ["two-coins", "many-coins", "widest-gap"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies)
    {
        var two = studies[0];
        var many = studies[1];
        var widest = studies[2];
        yield return two.Charts.Overview()! with { File = "coins-two" };
        yield return many.Charts.Overview()! with
        {
            File = "coins-many",
            Title = "A known coin among replaced ones",
            XLabel = "Replaced coins",
        };
        yield return new Chart(
            "coins-gap",
            "The gap between ps and ts nears 1",
            "ε",
            "Reward per step",
            widest.Across(widest.Leaderboards, Epsilon, Metric.Reward))
        {
            IsLogX = true,
        };
    }

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var two = studies[0];
        var many = studies[1];
        var widest = studies[2];
        var coins = two.Leaderboards[0];
        var largest = many.Leaderboards[^1];
        yield return Claim.Above(
            "coins-ts",
            "With two coins, ts earns at most 0.75 a step.",
            [Margin.Under(0.75, "ts earns", coins["ts"].Reward!.Value, two.Trials)]);
        yield return Claim.NotBelow(
            "coins-ps",
            "With two coins, ps earns the best possible, 0.99.",
            [Margin.Over(0.99, "ps earns", coins["ps"].Reward!.Value, two.Trials)]);
        yield return Claim.Above(
            "coins-variants",
            "With two coins, each of the six variants of ts earns less than ps.",
            Variants.SelectMany(variant => two.Leads("ps", variant)));
        yield return Claim.Above(
            "coins-many",
            "With many coins, ts earns at most 0.02 a step.",
            [Margin.Under(0.02, $"in {largest.Environment}, ts earns", largest["ts"].Reward!.Value, many.Trials)]);
        yield return Claim.Above(
            "theorem-1",
            "For any ε, there is a bandit on which ts earns at most ε.",
            widest.Leaderboards.Select(each =>
                Margin.Under(Epsilon(each), $"at {each.Environment}, ts earns", each["ts"].Reward!.Value, widest.Trials)));
        yield return Claim.NotBelow(
            "theorem-2",
            "For any ε, on the bandit where ts earns at most ε, ps earns at least 1 − ε.",
            widest.Leaderboards.Select(each =>
                Margin.Over(1 - Epsilon(each), $"at {each.Environment}, ps earns", each["ps"].Reward!.Value, widest.Trials)));
    }

    private static double Epsilon(Leaderboard leaderboard) =>
        double.Parse(leaderboard.Environment.Split('=')[1], System.Globalization.CultureInfo.InvariantCulture);
}
