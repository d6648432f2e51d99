using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace PsOrleans.Bench;

/// <summary>What a process printed, and what it took.</summary>
internal sealed record ProcessResult(string Output, double Seconds, double PeakMegabytes)
{
    /// <summary>The processor time that it used, to within its last twentieth of a second.</summary>
    public double ProcessorSeconds { get; init; }

    public double StepsPerSecond => (double)JsonNode.Parse(Output)!["run"]!["stepsPerSecond"]!;
}

/// <summary>Runs the command and the C baseline as processes, in a scratch folder.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("psorleans-bench-").FullName;
    private int _files;

    public static string Program { get; } = Path.Join(AppContext.BaseDirectory, "psorleans.dll");

    public string BaselinePath => field ??= Compile();

    /// <summary>
    /// Measures several things in turn, several times over, and gives each one's median. A ratio is to be taken within
    /// a round, so that noise from the machine affects both of its terms.
    /// </summary>
    public static double[] Medians(int rounds, Func<double[]> round)
    {
        var results = Enumerable.Range(0, rounds).Select(_ => round()).ToList();
        return [.. results[0].Select((_, index) => results.Select(result => result[index]).Order().ElementAt(rounds / 2))];
    }

    /// <summary>The baseline's bandit: γ spread evenly from 0.1 to 0.9.</summary>
    public static string Ar1(int arms) =>
        "{ model: ar1, arms: ["
        + string.Join(
            ", ",
            Enumerable.Range(0, arms).Select(arm => $"{{ gamma: {0.1 + (0.8 * arm / (arms - 1))}, sd: 1, noise: 1 }}"))
        + "] }";

    public static ProcessResult Command(params string[] arguments) =>
        Execute("dotnet", [Program, .. arguments]);

    /// <summary>The processor time that a process has used, or 0 if it has ended.</summary>
    public static double ProcessorSeconds(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.TotalProcessorTime.TotalSeconds;
        }
        catch (Exception error) when (
            error is ArgumentException or InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return 0;
        }
    }

    public string NewPath(string extension = "")
    {
        _files++;
        return Path.Join(_folder, $"{_files}{extension}");
    }

    public ProcessResult Run(string experiment, int threads, params string[] options)
    {
        var file = NewPath(".yaml");
        File.WriteAllText(file, experiment);
        return Command(["run", file, "--json", "--out", NewPath(), "--threads", $"{threads}", .. options]);
    }

    /// <summary>The steps per second of so many copies of the baseline at once, in all.</summary>
    public static double Baseline(string path, int arms, int trials, int copies = 1)
    {
        var runs = Enumerable.Range(0, copies)
            .Select(_ => Task.Run(() => Execute(path, [$"{arms}", "1000", $"{trials}"])))
            .ToList();
        return runs.Sum(run => double.Parse(run.Result.Output.Trim().Split(' ')[^1], CultureInfo.InvariantCulture));
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    public static ProcessResult Execute(string program, string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        var used = 0.0;
        while (!process.WaitForExit(TimeSpan.FromMilliseconds(50)))
        {
            peak = Math.Max(peak, PeakMemory(process));
            used = Math.Max(used, ProcessorSeconds(process.Id));
        }

        return process.ExitCode == 0
            ? new ProcessResult(output.Result, clock.Elapsed.TotalSeconds, peak / 1e6) { ProcessorSeconds = used }
            : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }

    private static long PeakMemory(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }

    private string Compile()
    {
        var path = NewPath();
        Execute(
            "cc",
            ["-O3", "-march=native", "-fno-math-errno", Path.Join(AppContext.BaseDirectory, "ar1_simd.c"), "-lm", "-o", path]);
        return path;
    }
}
