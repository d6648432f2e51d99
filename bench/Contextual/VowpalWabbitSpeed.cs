using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>
/// The processor time of deciding and learning, beside that of Vowpal Wabbit's own driver. That reads the same rows in its text
/// format, as a log of random plays, and predicts and learns from each.
/// </summary>
internal static partial class VowpalWabbitSpeed
{
    private const int Rounds = 3;

    private static readonly string[] Options = ["--cb_explore_adf", "--quiet", "-q", "::"];

    /// <param name="folder">Tables with contexts.</param>
    /// <param name="command">What starts the driver, such as <c>python -m vowpalwabbit</c>.</param>
    public static void Run(string folder, string[] command)
    {
        Console.WriteLine("Microseconds a row.\n");
        Console.WriteLine("| Task | Reading | `ps` | VW `-q ::` | VW's time over `ps`'s |");
        Console.WriteLine("|---|---|---|---|---|");
        var log = Path.GetTempFileName();
        string[] driver = [.. command, .. Options, "-d", log];
        var startUp = Enumerable.Range(0, Rounds).Min(_ => SecondsOf(driver));
        foreach (var path in Directory.GetFiles(folder).Order(StringComparer.Ordinal))
        {
            // This first pass also compiles the code.
            var task = Personalising.Read(path);
            task.Play(new PredictiveSampling(), seed: 1);
            File.WriteAllLines(log, LinesOf(task));

            var unit = 1e6 / task.Rows;
            var rounds = Enumerable.Range(0, Rounds)
                .Select(_ => (
                    Reading: unit * SecondsOf(() => Personalising.Read(path)),
                    Own: unit * SecondsOf(() => task.Play(new PredictiveSampling(), seed: 1)),
                    Driver: unit * (SecondsOf(driver) - startUp)))
                .OrderBy(round => round.Driver / round.Own);
            var (reading, own, other) = rounds.ElementAt(Rounds / 2);
            Console.WriteLine($"| `{task.Name}` | {reading:F1} | {own:F1} | {other:F1} | {other / own:F2} |");
        }

        File.Delete(log);
    }

    private static List<string> LinesOf(ContextualTask task)
    {
        var rng = new Rng(1);
        var names = new Dictionary<(double, double), int>();
        string Name(double field, double category = 0) =>
            $"f{(names.TryAdd((field, category), names.Count) ? names.Count - 1 : names[(field, category)])}";
        string Feature(FieldValue each) => each.IsNumber ? $"{Name(each.Field)}:{each.Value}" : Name(each.Field, each.Value);
        string Text(ReadOnlySpan<FieldValue> values) => string.Join(' ', values.ToArray().Select(Feature));

        List<string> lines = [];
        foreach (var row in task.AllRows)
        {
            var context = new EncodedContext(row.Context);
            var played = rng.Next(row.Offered.Length);
            lines.Add($"shared |c {Text(context.Values)}");
            foreach (var arm in context.Arms)
            {
                var label = arm.Index == row.Offered[played] ? $"0:{-row.Rewards[played]}:{1.0 / row.Offered.Length:F4} " : "";
                lines.Add($"{label}|a {Text(arm.Values)}");
            }

            lines.Add("");
        }

        return lines;
    }

    private static double SecondsOf(Action work)
    {
        var start = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    // The shell's `times` prints its own user and system time, and then its children's.
    private static double SecondsOf(string[] command)
    {
        var start = new ProcessStartInfo("bash", ["-c", "\"$@\" && times", "bash", .. command]) { RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        var times = Duration().Matches(process.StandardOutput.ReadToEnd());
        if (times.Count == 0)
            throw new InvalidOperationException($"This failed: {string.Join(' ', command)}");

        static double Number(Group group) => double.Parse(group.Value, CultureInfo.InvariantCulture);
        return times.TakeLast(2).Sum(time => (60 * Number(time.Groups[1])) + Number(time.Groups[2]));
    }

    [GeneratedRegex(@"(\d+)m([\d.]+)s")]
    private static partial Regex Duration();
}
