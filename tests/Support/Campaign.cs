// The tests have this using already, and the benchmarks, which share the file, do not.
#pragma warning disable IDE0005
using PsOrleans.Bandits;
#pragma warning restore IDE0005

namespace PsOrleans.Tests;

/// <summary>Makes up the files of a test whose split of traffic moves from day to day.</summary>
/// <param name="Arms">How many arms.</param>
/// <param name="Days">How many days.</param>
/// <param name="Visitors">The visitors of a day.</param>
/// <param name="Rate">The true rate of an arm on a day.</param>
internal sealed record Campaign(int Arms, int Days, int Visitors, Func<int, int, double> Rate)
{
    public const double Start = 1_709_251_200;
    public const double Day = 86_400;

    /// <summary>An arm's share of a day's traffic, up to a factor. By default the shares are drawn afresh each day.</summary>
    public Func<int, int, double>? Split { get; init; }

    /// <summary>Whether every arm but the first two runs for only half of the days.</summary>
    public bool ArmsComeAndGo { get; init; }

    /// <summary>The standard deviation of the logarithm of a factor that each arm's rate gets for one day.</summary>
    public double Jitter { get; init; }

    /// <summary>Makes a success pay a log-normal amount, with this standard deviation of its logarithm.</summary>
    public double? AmountSpread { get; init; }

    private string[] Names => [.. Enumerable.Range(0, Arms).Select(arm => Arms <= 26 ? $"{(char)('A' + arm)}" : $"ad-{arm}")];

    /// <summary>A weekend at twice the rate of a weekday.</summary>
    public static double Week(int day) => day % 7 >= 5 ? 2 : 1;

    /// <summary>Gives the first arm most of the traffic at the weekend, and little on weekdays.</summary>
    public static double FirstAtWeekends(int arm, int day) => arm > 0 ? 1 : day % 7 >= 5 ? 9 : 1.0 / 9;

    public RewardHistory Totals(int seed)
    {
        var rng = new Rng(seed);
        var rows = Cells(rng)
            .Select(cell => (cell.Day, cell.Arm, cell.Plays, Sum: Earnings(rng, cell.Plays, cell.Rate)))
            .ToList();
        int[] arms = [.. rows.Select(row => row.Arm)];
        double[] means = [.. rows.Select(row => row.Sum / row.Plays)];
        var log = new PlayLog(Names, arms, means, default)
        {
            Counts = rows.Select(row => (double)row.Plays).ToArray(),
            Periods = rows.Select(row => row.Day).ToArray(),
            HasBinaryTotals = AmountSpread is null,
        };
        return new RewardHistory(log)
        {
            Dates = Enumerable.Range(0, Days).Select(day => Start + (day * Day)).ToArray(),
            SecondsPerStep = Days > 1 ? Day : null,
        };
    }

    /// <summary>A row for each play, in a random order within each day, with no dates.</summary>
    public RewardHistory Log(int seed)
    {
        var rng = new Rng(seed);
        var rows = Cells(rng)
            .SelectMany(cell => Enumerable.Repeat(cell, (int)cell.Plays))
            .Select(cell => (Time: cell.Day + rng.NextDouble(), cell.Arm, Reward: Earnings(rng, 1, cell.Rate)))
            .OrderBy(row => row.Time)
            .ToList();
        int[] arms = [.. rows.Select(row => row.Arm)];
        double[] rewards = [.. rows.Select(row => row.Reward)];
        return new RewardHistory(new PlayLog(Names, arms, rewards, default));
    }

    /// <summary>A row for each day, with each arm's mean reward.</summary>
    public RewardHistory Table(int seed)
    {
        var rng = new Rng(seed);
        var rewards = new double[Days * Arms];
        Array.Fill(rewards, double.NaN);
        foreach (var (day, arm, _, rate) in Cells(rng))
            rewards[(day * Arms) + arm] = Earnings(rng, Visitors, rate) / Visitors;
        return new RewardHistory(new RewardTable(Names, rewards));
    }

    private IEnumerable<(int Day, int Arm, long Plays, double Rate)> Cells(Rng rng)
    {
        var firstDays = Names.Select(_ => rng.Next(1 + (Days / 2))).ToList();
        for (var day = 0; day < Days; day++)
        {
            var shares = Enumerable.Range(0, Arms)
                .Select(arm => Runs(arm, day) ? Split?.Invoke(arm, day) ?? Math.Exp(rng.NextNormal()) : 0)
                .ToList();
            var total = shares.Sum();
            for (var arm = 0; arm < Arms; arm++)
            {
                var plays = (long)Math.Ceiling(Visitors * shares[arm] / total);
                if (plays > 0)
                    yield return (day, arm, plays, Rate(arm, day) * Math.Exp(Jitter * rng.NextNormal()));
            }
        }

        bool Runs(int arm, int day) => !ArmsComeAndGo || arm < 2 || (day >= firstDays[arm] && day < firstDays[arm] + (Days / 2));
    }

    private double Earnings(Rng rng, long plays, double rate)
    {
        var successes = rng.NextBinomial(plays, rate);
        return AmountSpread is { } spread
            ? Enumerable.Range(0, (int)successes).Sum(_ => Math.Exp(spread * rng.NextNormal()))
            : successes;
    }
}
