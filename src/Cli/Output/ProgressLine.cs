namespace PsOrleans.Cli;

/// <summary>Shows progress on standard error: as a bar on a terminal, and as occasional lines elsewhere.</summary>
internal sealed class ProgressLine
{
    private const int BarLength = 24;

    // Lines grow rarer as work goes on, so that a day's run does not flood its log.
    private const double PauseAsShareOfElapsed = 0.25;
    private const double MinPauseSeconds = 2;
    private const double MaxPauseSeconds = 60;

    private static readonly bool IsTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private static readonly Lock Drawing = new();
    private static int _drawnLength;

    private TimeSpan _nextLine = TimeSpan.FromSeconds(1);

    /// <summary>Takes any bar off the terminal.</summary>
    public static void Clear() => Draw("");

    /// <summary>Writes a line that stays, in the place of any bar.</summary>
    public static void WriteLine(string line)
    {
        lock (Drawing)
        {
            Clear();
            Console.Error.WriteLine(line);
        }
    }

    public void Show(string name, string text, double share, TimeSpan elapsed)
    {
        if (IsTerminal)
        {
            Draw($"{new string('█', (int)(Math.Clamp(share, 0, 1) * BarLength)).PadRight(BarLength, '░')} {text}");
        }
        else if (elapsed >= _nextLine)
        {
            var pause = Math.Clamp(PauseAsShareOfElapsed * elapsed.TotalSeconds, MinPauseSeconds, MaxPauseSeconds);
            _nextLine = elapsed + TimeSpan.FromSeconds(pause);
            WriteLine($"{name}: {text}");
        }
    }

    // A line that wrapped could not be redrawn, so it is cut to the window.
    // The cursor stays on, since a kill could not restore it.
    private static void Draw(string line)
    {
        lock (Drawing)
        {
            if (!IsTerminal || line.Length + _drawnLength == 0)
                return;
            line = line[..Math.Min(line.Length, Terminal.Width - 1)];
            Console.Error.Write($"\r{line.PadRight(_drawnLength)}\r");
            _drawnLength = line.Length;
        }
    }
}
