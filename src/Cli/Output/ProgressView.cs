using System.Globalization;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>Shows a run's progress on standard error: as a bar on a terminal, and as occasional lines elsewhere.</summary>
internal sealed class ProgressView : IProgress<RunProgress>
{
    private const int BarLength = 24;

    // Lines grow rarer as a run goes on, so that a day's run does not flood its log.
    private const double PauseAsShareOfElapsed = 0.25;
    private const double MinPauseSeconds = 2;
    private const double MaxPauseSeconds = 60;

    private readonly bool _isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly string _name;
    private TimeSpan _nextLine = TimeSpan.FromSeconds(1);
    private bool _started;
    private int _drawnLength;

    private ProgressView(string name) => _name = name;

    public static async Task<ExperimentRun> Show(Submission submission, Func<IProgress<RunProgress>, Task<ExperimentRun>> run)
    {
        var name = submission.Plan.Name;
        var view = new ProgressView(name);
        ExperimentRun finished;
        try
        {
            finished = await run(view);
        }
        finally
        {
            view.Draw("");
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
        if (value.Steps >= value.TotalSteps || value.SecondsLeft is not { } left)
            return;

        var done = value.Steps / value.TotalSteps;
        var text = $"{value.Percent}%, {Numbers.Duration(left)} left, {Speed(value)}";
        if (_isTerminal)
        {
            Draw($"{new string('█', (int)(done * BarLength)).PadRight(BarLength, '░')} {text}");
        }
        else if (value.Elapsed >= _nextLine)
        {
            var pause = Math.Clamp(PauseAsShareOfElapsed * value.Elapsed.TotalSeconds, MinPauseSeconds, MaxPauseSeconds);
            _nextLine = value.Elapsed + TimeSpan.FromSeconds(pause);
            Console.Error.WriteLine($"{_name}: {text}");
        }
    }

    private static string Speed(RunProgress progress) => progress.StepsPerSecond >= 1e6
        ? string.Create(CultureInfo.InvariantCulture, $"{progress.StepsPerSecond / 1e6:0.0} million steps/s")
        : $"{Numbers.Count(progress.StepsPerSecond, "step")}/s";

    // A line that wrapped could not be redrawn, so it is cut to the window.
    // The cursor stays on, since a kill could not restore it.
    private void Draw(string line)
    {
        if (!_isTerminal)
            return;
        line = line[..Math.Min(line.Length, Terminal.Width - 1)];
        Console.Error.Write($"\r{line.PadRight(_drawnLength)}\r");
        _drawnLength = line.Length;
    }
}
