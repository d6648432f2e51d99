using System.Globalization;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>Shows a run's progress on standard error.</summary>
internal sealed class RunProgressView : IProgress<RunProgress>
{
    private readonly ProgressLine _line = new();
    private readonly string _name;
    private bool _started;

    private RunProgressView(string name) => _name = name;

    public static async Task<ExperimentRun> Show(Submission submission, Func<IProgress<RunProgress>, Task<ExperimentRun>> run)
    {
        var name = submission.Plan.Name;
        var view = new RunProgressView(name);
        ExperimentRun finished;
        try
        {
            finished = await run(view);
        }
        finally
        {
            ProgressLine.Clear();
        }

        var progress = finished.Progress;
        Console.Error.WriteLine(
            !submission.HasWork || progress.ResumedSteps >= progress.TotalSteps
                ? $"{name}: all of its work was already stored."
                : $"{name}: {Numbers.Count(progress.Steps - progress.ResumedSteps, "step")} "
                    + $"in {Numbers.Duration(progress.Elapsed.TotalSeconds)}, {Speed(progress)}.");
        return finished;
    }

    public void Report(RunProgress value)
    {
        if (!_started && value.Steps < value.TotalSteps && value.ResumedSteps > 0)
            Console.Error.WriteLine($"{_name}: resuming, with {(value with { Steps = value.ResumedSteps }).Percent}% stored.");
        _started = true;
        if (value.Steps >= value.TotalSteps)
            return;

        var text = value.SecondsLeft is { } left
            ? $"{value.Percent}%, {Numbers.Duration(left)} left, {Speed(value)}"
            : "starting";
        _line.Show(_name, text, value.Steps / value.TotalSteps, value.Elapsed);
    }

    private static string Speed(RunProgress progress) => progress.StepsPerSecond >= 1e6
        ? string.Create(CultureInfo.InvariantCulture, $"{progress.StepsPerSecond / 1e6:0.0} million steps/s")
        : $"{Numbers.Count(progress.StepsPerSecond, "step")}/s";
}
