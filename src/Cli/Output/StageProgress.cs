using System.Diagnostics;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>
/// Shows on standard error what a command is doing, if that takes more than a moment. It has a thread of its own, so that it
/// keeps updating while the work reports nothing or fills the thread pool.
/// </summary>
internal sealed class StageProgress : IDisposable
{
    private static readonly TimeSpan InitialDelay = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);

    private readonly Stopwatch _elapsed = Stopwatch.StartNew();
    private readonly TaskCompletionSource _ended = new();
    private readonly ProgressLine _line = new();
    private readonly string _name;
    private readonly Thread _thread;
    private volatile Stage _stage;

    /// <param name="name">What the work is on.</param>
    /// <param name="stage">The first stage, such as "reading".</param>
    public StageProgress(string name, string stage)
    {
        _name = Spelling.Shorten(name);
        _stage = new Stage(stage, TimeSpan.Zero);
        _thread = new Thread(Watch) { IsBackground = true };
        _thread.Start();
    }

    public void Begin(string stage) => _stage = new Stage(stage, _elapsed.Elapsed);

    /// <summary>Sets the share of the stage that is done. Any thread may call it, as often as it likes.</summary>
    public void Report(double share) => _stage.Share = share;

    /// <summary>The same for reading, whose share may be unknown.</summary>
    public void ReportRows(long rows, double? share)
    {
        _stage.Rows = rows;
        _stage.Share = share ?? 0;
    }

    /// <summary>Stops and clears the display, so that results can be printed. It may be called again.</summary>
    public void Dispose()
    {
        _ended.TrySetResult();
        _thread.Join();
        ProgressLine.Clear();
    }

    private void Watch()
    {
        while (!_ended.Task.Wait(Tick))
        {
            var stage = _stage;
            var share = stage.Share;
            var seconds = (_elapsed.Elapsed - stage.Start).TotalSeconds;
            var rows = stage.Rows > 0 ? $", {Numbers.Count(stage.Rows, "row")}" : "";
            var done = share is >= 0.01 and < 1
                ? $"{Math.Floor(100 * share)}%, {Numbers.Duration(Math.Ceiling(seconds * (1 - share) / share))} left"
                : $"{Numbers.Duration(Math.Ceiling(_elapsed.Elapsed.TotalSeconds))} so far";
            if (_elapsed.Elapsed >= InitialDelay)
                _line.Show(_name, $"{stage.Name}{rows}, {done}", share, _elapsed.Elapsed);
        }
    }

    private sealed record Stage(string Name, TimeSpan Start)
    {
        public double Share { get; set; }

        public long Rows { get; set; }
    }
}
