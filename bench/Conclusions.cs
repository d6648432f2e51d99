using PsOrleans.Bandits;
using PsOrleans.Tests;

namespace PsOrleans.Bench;

/// <summary>How often <c>fit</c> claims drift, a best arm or a change of it, in simulated files with and without them.</summary>
internal static class Conclusions
{
    private const int Files = 1000;

    // Logs, and files of many arms, take longer.
    private const int FewerFiles = 200;

    public static void Run(Workbench _)
    {
        Console.WriteLine("| Equal arms | Files | Drift | A best arm | A change |\n|---|---|---|---|---|");
        Equal("Totals: 2 arms, 7 days of 1,000, 30%", Steady(2, 7, 1000, 0.3).Totals);
        Equal("2 arms, 30 days of 10,000, 2%", Steady(2, 30, 10_000, 0.02).Totals);
        Equal("3 arms, 365 days of 1,000, 0.1%", Steady(3, 365, 1000, 0.001).Totals);
        Equal("5 arms that come and go, 60 days of 100,000, 0.1%", Rotating(5, 60, 100_000, 0.001).Totals);
        Equal("50 arms that come and go, 90 days of 50,000, 1%", Rotating(50, 90, 50_000, 0.01).Totals, FewerFiles);
        Equal("4 arms, one period of 16,000, 1%", Steady(4, 1, 16_000, 0.01).Totals);
        Equal("Revenue: 2 arms, 28 days of 2,000, 3% buy", Sales(28, 2000).Totals);
        Equal("Log: 2 arms, 10,000 plays, 1%", Steady(2, 20, 500, 0.01).Log, FewerFiles);
        Equal("Log: 20 arms, 10,000 plays, 10%", Steady(20, 20, 500, 0.1).Log, FewerFiles);
        Equal("Log of revenue: 2 arms, 10,000 plays, 3% buy", Sales(20, 500).Log, FewerFiles);
        Equal("An agent's own log: 2 arms, 3,000 plays, 10%", seed => AgentsLog(seed, withProbabilities: false));
        Equal("The same, weighted as by `evaluate`", seed => AgentsLog(seed, withProbabilities: true));
        Equal("Table: 3 arms, 500 log-normal rows", (Steady(3, 500, 1, 1) with { AmountSpread = 1 }).Table, FewerFiles);
        Equal("Totals whose rates all double at weekends", Weekly(lift: 0).Totals);
        Equal("Totals whose rates jitter by 10% a day", (Steady(2, 30, 100_000, 0.02) with { Jitter = 0.1 }).Totals);

        Console.WriteLine("\n| B is better | Files | Drift | B is named | A is named | A change |\n|---|---|---|---|---|---|");
        foreach (var lift in (double[])[0.03, 0.1])
            Unequal($"By {100 * lift:F0}%: 30 days of 10,000, 2%", Better(lift).Totals);
        Unequal("By 20%, and A has the weekends' traffic", Weekly(lift: 0.2).Totals);
        Unequal("The same as a log of 2,000 a day", (Weekly(lift: 0.2) with { Visitors = 2000 }).Log, FewerFiles / 4);
        foreach (var lift in (double[])[0.1, 0.2, 0.3])
            Unequal($"From day 15 of 30, when it jumps from {100 * lift:F0}% worse to as much better", Overtaking(lift).Totals);
    }

    private static Campaign Steady(int arms, int days, int visitors, double rate) => new(arms, days, visitors, (_, _) => rate);

    private static Campaign Rotating(int arms, int days, int visitors, double rate) =>
        Steady(arms, days, visitors, rate) with { ArmsComeAndGo = true };

    private static Campaign Sales(int days, int visitors) => Steady(2, days, visitors, 0.03) with { AmountSpread = 1 };

    private static Campaign Better(double lift) => new(2, 30, 10_000, (arm, _) => 0.02 * (1 + (arm * lift)));

    private static Campaign Weekly(double lift) =>
        new(2, 28, 10_000, (arm, day) => 0.02 * Campaign.Week(day) * (1 + (arm * lift))) { Split = Campaign.FirstAtWeekends };

    private static Campaign Overtaking(double lift) =>
        new(2, 30, 10_000, (arm, day) => 0.02 * (1 + (arm * (day < 15 ? -lift : lift))));

    // An agent gives less traffic to an arm that was unlucky, which biases plain averages.
    private static RewardHistory AgentsLog(int seed, bool withProbabilities)
    {
        const int Plays = 3000;
        var rng = new Rng(seed);
        var agent = new PredictiveSampling().CreateAgent(new AutoModel { Arms = [new Arm { Count = 2 }] }, seed);
        var arms = new int[Plays];
        var rewards = new double[Plays];
        var logged = new double[Plays];
        var probabilities = new double[2];
        for (var play = 0; play < Plays; play++)
        {
            agent.GetProbabilities(offered: null, draws: 1, probabilities);
            arms[play] = rng.NextDouble() < probabilities[0] ? 0 : 1;
            rewards[play] = rng.NextBernoulli(0.1);
            logged[play] = probabilities[arms[play]];
            agent.Observe(arms[play], rewards[play]);
        }

        return new RewardHistory(new PlayLog(["A", "B"], arms, rewards, withProbabilities ? logged : default));
    }

    private static void Equal(string kind, Func<int, RewardHistory> file, int files = Files) =>
        Row(kind, file, files, claims => claims.Drift, claims => claims.Leader is not null, claims => claims.Change);

    private static void Unequal(string kind, Func<int, RewardHistory> file, int files = Files) =>
        Row(kind, file, files, each => each.Drift, each => each.Leader == "B", each => each.Leader == "A", each => each.Change);

    private static void Row(string kind, Func<int, RewardHistory> file, int files, params Func<Claims, bool>[] columns)
    {
        var claims = Enumerable.Range(0, files).Select(seed => Claims.Of(file(seed))).ToList();
        var shares = columns.Select(column => $"{100.0 * claims.Count(column) / files:F1}%");
        Console.WriteLine($"| {kind} | {files:N0} | {string.Join(" | ", shares)} |");
    }

    private sealed record Claims(bool Drift, string? Leader, bool Change)
    {
        public static Claims Of(RewardHistory history)
        {
            var comparison = new ArmComparison(history, Goal.Maximize);
            var drifts = DriftFit.Of(comparison.Totals).Any(fit => fit.Verdict == Verdict.Drifts);
            return new Claims(drifts, comparison.Leader, comparison.Regimes.Count > 1);
        }
    }
}
