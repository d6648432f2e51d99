using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>
/// How <c>fit</c> and <c>evaluate</c> grow with a log's rows: three drifting arms, played at random, with dates.
/// </summary>
internal static class Files
{
    public static void Run(Workbench bench)
    {
        var usual = Log(bench, 1_000_000);
        var large = Log(bench, 10_000_000);
        Console.WriteLine("| Command | 1 million rows | 10 million rows | Ratio of times |\n|---|---|---|---|");
        foreach (var command in (string[])["fit", "evaluate --policy random", "evaluate"])
        {
            ProcessResult Measure(string log) =>
                Workbench.Command([
                    .. command.Split(' '),
                    log,
                    .. command == "fit" ? ["--out", bench.NewPath()] : Array.Empty<string>(),
                ]);
            var one = Measure(usual);
            var ten = Measure(large);
            Console.WriteLine(
                $"| `{command}` | {one.Seconds:F1} s, {one.PeakMegabytes:F0} MB | {ten.Seconds:F1} s, "
                + $"{ten.PeakMegabytes:F0} MB | {ten.Seconds / one.Seconds:F1} |");
        }
    }

    private static string Log(Workbench bench, int rows)
    {
        var path = bench.NewPath(".csv");
        var rng = new Rng(1);
        var environment = new Ar1Model { Arms = [new() { HalfLife = 200, Sd = 1, Noise = 1, Count = 3 }] }.CreateEnvironment();
        environment.Start(rng);
        using var file = new StreamWriter(path);
        file.WriteLine("time,arm,reward,probability");
        for (var row = 0; row < rows; row++)
        {
            var arm = rng.Next(3);
            file.WriteLine(
                $"{DateTime.UnixEpoch.AddSeconds(1.7e9 + row):s}Z,{"abc"[arm]},{environment.Reward(arm, rng):F4},0.333333");
            environment.Advance(rng);
        }

        return path;
    }
}
