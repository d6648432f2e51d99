using PsOrleans.Bandits;
using PsOrleans.Reports;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace PsOrleans.Cli;

/// <summary>Prints results on standard output, and notices on standard error.</summary>
internal static class Terminal
{
    public const int MaxRows = 200;

    private const int DefaultWidth = 80;
    private const int RedirectedWidth = 4096;
    private const int ColumnGap = 2;
    private const int MinColumns = 2;

    public static int Width
    {
        get
        {
            try
            {
                return Console.WindowWidth > 0 ? Console.WindowWidth : DefaultWidth;
            }
            catch (IOException)
            {
                return DefaultWidth;
            }
        }
    }

    private static int OutputWidth => Console.IsOutputRedirected ? RedirectedWidth : Width;

    public static void Notice(string message) => ProgressLine.WriteLine($"note: {message}");

    public static void JsonOf(object value) => Json(output => ResultJson.Write(output, value));

    public static void Json(Action<Stream> write)
    {
        using var output = Console.OpenStandardOutput();
        write(output);
    }

    /// <summary>On a terminal, lines are broken between words.</summary>
    public static void Conclusion(Conclusion conclusion) => Write(new Text($"{string.Join("\n\n", conclusion.Paragraphs)}\n"));

    /// <summary>Ends a table with its footnote, and with the path of the report if one was written.</summary>
    public static void Footer(string footnote, OutputFolder? folder)
    {
        Console.WriteLine($"\n{footnote}");
        if (folder is not null)
            Console.WriteLine($"Report: {Path.Join(folder.Path, ExperimentReport.PageName)}");
    }

    public static void NextSteps(IEnumerable<NextStep> steps)
    {
        foreach (var step in steps)
            Console.WriteLine($"\n{step.Purpose}:{string.Concat(step.Lines.Select(line => $"\n  {line}"))}");
    }

    public static void Summary(ExperimentResult result, OutputFolder folder)
    {
        var leaderboards = Leaderboard.Of(result);
        var shown = leaderboards.Take(Math.Max(1, MaxRows / leaderboards[0].Cells.Count)).ToList();
        foreach (var leaderboard in shown)
        {
            var regret = Metric.MainRegret(leaderboard.Cells[0]);
            var table = leaderboard.Table([Metric.Reward, regret, Metric.Exploration]);
            Table($"{leaderboard.Title}: {leaderboard.Size}", FitToWindow(table));
        }

        if (shown.Count < leaderboards.Count)
            Console.WriteLine($"summary.csv holds {Numbers.Count(leaderboards.Count - shown.Count, "more environment")}.");
        Footer(ExperimentReport.Footnote, folder);
    }

    public static void Table(string title, TextTable content)
    {
        var table = new Table().Border(TableBorder.None);
        foreach (var (index, label) in content.Header.Index())
        {
            var column = new TableColumn(new Text(label, new Style(decoration: Decoration.Underline))).PadRight(ColumnGap);
            table.AddColumn(index < content.TextColumns ? column : column.RightAligned());
        }

        foreach (var row in content.Rows)
            table.AddRow(row.Select(cell => new Text(cell)));
        Write(new Text($"\n{title}\n", new Style(decoration: Decoration.Bold)));
        Write(table);
    }

    private static void Write(IRenderable content)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings());
        console.Profile.Width = OutputWidth;
        console.Write(content);
    }

    // In a narrow window the last columns are left out, since a figure that is split over two lines cannot be read.
    private static TextTable FitToWindow(TextTable table)
    {
        var widths = table.Header
            .Select((label, column) => table.Rows.Select(row => row[column]).Append(label).Max(cell => cell.GetCellWidth()))
            .ToList();
        var columns = widths.Count;
        while (columns > MinColumns && widths[..columns].Sum() + (ColumnGap * (columns - 1)) > OutputWidth)
            columns--;
        return new TextTable([.. table.Header.Take(columns)], [.. table.Rows.Select(row => row.Take(columns).ToList())]);
    }
}
