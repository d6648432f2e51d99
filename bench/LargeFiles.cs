using System.Text;
using System.Text.Json;
using PsOrleans.Bandits;
using PsOrleans.Tests;

namespace PsOrleans.Bench;

/// <summary>
/// How <c>fit</c> and <c>evaluate</c> grow with a file's rows: three drifting arms, played at random, with dates.
/// </summary>
internal static class LargeFiles
{
    private static readonly string[] Arms = ["a", "b", "c"];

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

    /// <summary>The same for each shape and format.</summary>
    public static void Formats(Workbench bench)
    {
        string[] log = ["time", "arm", "reward"];
        (string Name, Func<int, byte[]> Write)[] files =
        [
            ("Table, CSV", rows => Csv(["time", "a", "b", "c"], Table(rows))),
            ("Long table, CSV", rows => Csv(log, LongTable(rows))),
            ("Totals, CSV", rows => Csv(["time", "arm", "clicks", "impressions"], Totals(rows))),
            ("Log, CSV", rows => Csv(log, Plays(rows))),
            ("Log, JSON lines", rows => Text(Plays(rows).Select(row => JsonSerializer.Serialize(log.Zip(row).ToDictionary())))),
            ("Log, Parquet", rows => ParquetFile.Write(log, [.. Plays(rows)]).GetAwaiter().GetResult()),
            ("Log, workbook", rows => Workbook.Write(("Log", Plays(rows).Prepend([.. log])))),
        ];
        Console.WriteLine("| File | 100,000 rows | 1 million rows | Ratio of times |\n|---|---|---|---|");
        foreach (var (name, write) in files)
        {
            ProcessResult Measure(int rows)
            {
                var path = bench.NewPath();
                File.WriteAllBytes(path, write(rows));
                return Workbench.Command("fit", path, "--out", bench.NewPath());
            }

            var one = Measure(100_000);
            var ten = Measure(1_000_000);
            Console.WriteLine(
                $"| {name} | {one.ProcessorSeconds:F1} s, {one.PeakMegabytes:F0} MB | {ten.ProcessorSeconds:F1} s, "
                + $"{ten.PeakMegabytes:F0} MB | {ten.ProcessorSeconds / one.ProcessorSeconds:F1} |");
        }
    }

    private static byte[] Text(IEnumerable<string> lines) => Encoding.UTF8.GetBytes(string.Join('\n', lines));

    private static byte[] Csv(string[] header, IEnumerable<object?[]> rows) => Text(rows.Prepend([.. header])
        .Select(row => string.Join(',', row.Select(cell => cell is DateTime time ? $"{time:s}Z" : cell))));

    // Each row is a time, and then each arm's reward.
    private static IEnumerable<object?[]> Table(int rows)
    {
        var rng = new Rng(1);
        var environment = new Ar1Model { Arms = [new() { HalfLife = 200, Sd = 1, Noise = 1, Count = 3 }] }.CreateEnvironment();
        environment.Start(rng);
        for (var row = 0; row < rows; row++)
        {
            var rewards = Enumerable.Range(0, Arms.Length).Select(arm => Math.Round(environment.Reward(arm, rng), 4));
            yield return [DateTime.UnixEpoch.AddSeconds(1.7e9 + row), .. rewards];
            environment.Advance(rng);
        }
    }

    private static IEnumerable<object?[]> LongTable(int rows) =>
        Table(rows / Arms.Length).SelectMany(row => Arms.Select((name, arm) => new[] { row[0], name, row[1 + arm] }));

    private static IEnumerable<object?[]> Totals(int rows) =>
        LongTable(rows).Select(row => new[] { row[0], row[1], Math.Round(200 + (10 * (double)row[2]!)), 5000 });

    private static IEnumerable<object?[]> Plays(int rows)
    {
        var rng = new Rng(2);
        foreach (var row in Table(rows))
        {
            var arm = rng.Next(Arms.Length);
            yield return [row[0], Arms[arm], row[1 + arm]];
        }
    }

    private static string Log(Workbench bench, int rows)
    {
        var path = bench.NewPath(".csv");
        var lines = Plays(rows).Select(row => $"{row[0]:s}Z,{row[1]},{row[2]},0.333333");
        File.WriteAllLines(path, lines.Prepend("time,arm,reward,probability"));
        return path;
    }
}
