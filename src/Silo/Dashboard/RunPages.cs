using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>The list of experiments, and the page that compares runs.</summary>
internal static class RunPages
{
    private const int MaxListed = 50;
    private const int MaxCharts = 24;

    // Enough of a run's id to tell runs of one name apart in a legend.
    private const int IdLengthInLegend = 6;

    public static Html List(RunStatus[] runs) => runs is []
        ? Html.Of($"""
            <h1>Experiments</h1>
            <p>There are none yet. On a cluster, <code>psorleans run FILE --postgres CONNECTION</code> starts one.
            To see a local run that has ended, serve its folder: <code>psorleans serve --data results/NAME</code>.</p>
            """)
        : Html.Of($"""
            <h1>Experiments</h1>
            <form id="runs">{Rows(runs.Take(MaxListed), canTick: true)}<button>Compare the ticked runs</button></form>
            {(runs.Length > MaxListed ? Html.Of($"<p><code>psorleans experiments list</code> shows the older ones.</p>") : null)}
            """);

    /// <param name="runs">The runs, with their curves.</param>
    /// <param name="isByPolicy">Whether each policy gets a chart, and not each environment.</param>
    public static Html Compare(RunStatus[] runs, bool isByPolicy)
    {
        var lines = runs.SelectMany((run, index) => run.Regret.Select(curve => new Line(
            Chart: isByPolicy ? curve.Policy : curve.Environment,
            Name: isByPolicy ? curve.Environment : curve.Policy,
            Run: runs.Length > 1 ? $"{run.Name} {RunKey.Short(run.Id)[..IdLengthInLegend]}" : null,
            Dashes: index,
            curve))).ToList();
        var charts = lines.GroupBy(line => line.Chart).ToList();
        var colours = lines.Select(line => line.Name).Distinct().ToList();
        var link = $"?{string.Join('&', runs.Select(run => $"run={RunKey.Short(run.Id)}"))}";
        Html curves = $"""
            <p>Regret is the reward lost by not always choosing the arm that is best at that step. Here it is averaged over the
            steps so far. Lower is better, and ± gives a 95% interval.</p>
            <nav aria-label="Charts">
            {Markup.Tab(link, "By environment", !isByPolicy)}{Markup.Tab($"{link}&by=policy", "By policy", isByPolicy)}
            </nav>
            <div class="cards wide">{charts.Take(MaxCharts).Select(chart => Chart([.. chart], colours))}</div>
            {(charts.Count > MaxCharts ? Html.Of($"<p>The run's own report has the rest.</p>") : null)}
            """;
        return $"""
            <h1>{(runs is [var only] ? only.Name : $"{runs.Length} runs")}</h1>
            {Rows(runs, canTick: false)}
            <h2 class="section">Regret per step</h2>
            {(lines is [] ? Html.Of($"<p>No trial has finished yet. The curves appear with the first.</p>") : curves)}
            """;
    }

    private static Html Chart(List<Line> lines, List<string> colours)
    {
        string Style(Line line) => $"c{colours.IndexOf(line.Name) % Plot.Colours} d{line.Dashes}";
        var shapes = lines.Select(line => new Shape(
            $"line {Style(line)}", [.. line.Curve.Steps.Zip(line.Curve.Means, (step, mean) => ((double)step, mean))]));
        var steps = lines.Max(line => line.Curve.Steps[^1]);
        var regret = Axis.Around(lines.SelectMany(line => line.Curve.Means));
        var figures = RegretCurve.Figures(lines.Select(line => line.Curve));
        var rows = lines.Zip(figures, (line, figure) => Html.Of(
            $"<dt>{Plot.Swatch(Style(line))}{line.Name} <small>{line.Run}</small></dt><dd>{figure}</dd>"));
        return $"""
            <article><h3>{lines[0].Chart}</h3>
            {Plot.Draw($"Regret over the steps, for {lines[0].Chart}", new Axis(0, steps), regret, shapes)}
            <dl>{rows}</dl></article>
            """;
    }

    private static Html Rows(IEnumerable<RunStatus> runs, bool canTick) => $"""
        <ul class="runs">{runs.Select(run => Row(run, RunKey.Short(run.Id), canTick))}</ul>
        """;

    private static Html Row(RunStatus run, string id, bool canTick)
    {
        var progress = run.Progress;
        var left = run is { State: RunState.Running, Progress.SecondsLeft: { } rest } ? $", {Numbers.Duration(rest)} left" : "";
        Html checkbox = $"<input type='checkbox' name='run' value='{id}' aria-label='Compare {run.Name} {id}'>";
        return $"""
            <li id="run-{id}">
            <span>{(canTick ? checkbox : null)}
            <a href="?run={id}">{run.Name}</a> <small>{id}, {run.Submitted:d MMM HH:mm} UTC</small></span>
            <span><progress max="100" value="{progress.Percent}" aria-hidden="true"></progress>
            {progress.Percent}%, {Key.Word($"{run.State}")}{left}</span>
            <span class="error">{run.Error}</span>
            </li>
            """;
    }

    private sealed record Line(string Chart, string Name, string? Run, int Dashes, RegretCurve Curve);
}
