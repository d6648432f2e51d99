using PsOrleans.Contracts;
using PsOrleans.Tests;

namespace PsOrleans.Bench;

/// <summary>How often the served agent's intervals ever miss the true lift when they are read again and again.</summary>
internal static class Lifts
{
    private const int Tests = 400;
    private const int Readings = 50;
    private const int VisitorsPerReading = 400;
    private const int VisitorsPerDay = 4000;
    private const double BaseRate = 0.05;
    private const double RelativeLift = 0.2;
    private const double Holdout = 0.1;

    private const int TestsOfPower = 40;
    private const int VisitorsPerReadingOfPower = 1000;
    private const int MaxVisitors = 400_000;

    public static void Run(Workbench _)
    {
        Console.WriteLine("| Floor | Rates | True lift | The arm's interval ever missed | The holdout's | Ended with one |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var floor in (double[])[0.05, 0])
        {
            foreach (var lift in (double[])[0, RelativeLift])
            {
                Coverage(floor, "Steady", _ => BaseRate, lift);
                Coverage(floor, "Daily cycle, rising", ConversionTest.Moving(BaseRate, VisitorsPerDay), lift);
            }
        }

        Console.WriteLine("\n| Holdout | Visitors until the interval excludes 0: quartiles |\n|---|---|");
        foreach (var holdout in (double[])[0.1, 0.25, 0.5])
        {
            var visitors = InParallel(TestsOfPower, seed => VisitorsToShow(holdout, seed)).Order().ToList();
            var quartiles = Enumerable.Range(1, 3).Select(quartile => $"{visitors[quartile * TestsOfPower / 4]:N0}");
            Console.WriteLine($"| {holdout} | {string.Join(", ", quartiles)} |");
        }
    }

    private static List<T> InParallel<T>(int count, Func<int, Task<T>> test) =>
        [.. Enumerable.Range(0, count).AsParallel().Select(seed => test(seed).Result)];

    private static void Coverage(double floor, string name, Func<int, double> rate, double lift)
    {
        var tests = InParallel(Tests, seed => ReadRepeatedly(floor, rate, lift, seed));
        Console.WriteLine(
            $"| {floor} | {name} | {lift:0%} | {tests.Count(test => test.ArmMissed) / (double)Tests:0.0%} "
            + $"| {tests.Count(test => test.HoldoutMissed) / (double)Tests:0.0%} "
            + $"| {tests.Count(test => test.HasInterval) / (double)Tests:0%} |");
    }

    private static async Task<(bool ArmMissed, bool HoldoutMissed, bool HasInterval)> ReadRepeatedly(
        double floor, Func<int, double> rate, double lift, int seed)
    {
        static bool Misses(Lift? interval, double truth) => truth < interval?.Low || truth > interval?.High;

        var test = await ConversionTest.Start(new AgentSettings { Holdout = Holdout, MinProbability = floor }, rate, lift, seed);
        var outcome = (ArmMissed: false, HoldoutMissed: false, HasInterval: false);
        for (var reading = 0; reading < Readings; reading++)
        {
            var results = await test.Send(VisitorsPerReading);
            outcome.ArmMissed |= Misses(results.Arms[1].Lift, test.TrueLift);
            outcome.HoldoutMissed |= Misses(results.Holdout!.Lift, test.TrueGain);
            outcome.HasInterval = results.Arms[1].Lift is not null;
        }

        return outcome;
    }

    private static async Task<int> VisitorsToShow(double holdout, int seed)
    {
        var test = await ConversionTest.Start(new AgentSettings { Holdout = holdout }, _ => BaseRate, RelativeLift, seed);
        var hasShown = false;
        while (!hasShown && test.Visitors < MaxVisitors)
            hasShown = (await test.Send(VisitorsPerReadingOfPower)).Arms[1].Lift?.Low > 0;
        return test.Visitors;
    }
}
