using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

/// <summary>Shows the state of a cluster's experiments, as text or as JSON.</summary>
internal static class RunStatusView
{
    public static void List(IReadOnlyList<RunStatus> runs)
    {
        if (runs.Count == 0)
            Console.WriteLine("The cluster has no experiments. 'psorleans run FILE' with the same database starts one.");
        else
            Terminal.Table("Experiments", Table(runs));
    }

    public static void Show(RunStatus run)
    {
        Terminal.Table("Experiment", Table([run]));
        Console.WriteLine(run.State switch
        {
            RunState.Running =>
                $"\nThe silo at {run.Coordinator} coordinates it. To wait for it, repeat the command that started it.",
            RunState.Finished => "\nIt has finished. To write its report, repeat the command that started it.",
            RunState.Cancelled => "\nTo resume it from its stored work, repeat the command that started it.",
            _ => $"\nIt failed: {run.Error}",
        });
        if (run.Regret is [])
            return;
        var rows = run.Regret.Zip(
            RegretCurve.Figures(run.Regret),
            (cell, regret) => new[] { cell.Environment, cell.Policy, $"{cell.Trials:N0}", regret });
        Terminal.Table(
            "Dynamic regret per step, with its 95% interval",
            new(["Environment", "Policy", "Trials", "Regret"], [.. rows], TextColumns: 2));
    }

    public static void ShowDeleted(RunStatus run) =>
        Console.WriteLine($"Deleted {run.Name} ({RunKey.Short(run.Id)}). Reports that were written from it are kept.");

    public static object ListJson(IReadOnlyList<RunStatus> runs) =>
        new { ResultJson.Format, ResultJson.Version, Experiments = runs.Select(Json) };

    public static object Json(RunStatus run) => new
    {
        ResultJson.Format,
        ResultJson.Version,
        run.Id,
        run.Name,
        State = State(run),
        run.Submitted,
        run.Progress.Steps,
        run.Progress.TotalSteps,
        Seconds = run.Progress.Elapsed.TotalSeconds,
        run.Progress.StepsPerSecond,
        run.Progress.Silos,
        run.Coordinator,
        run.Error,
        run.Regret,
    };

    private static string State(RunStatus run) => Key.Word($"{run.State}");

    private static TextTable Table(IEnumerable<RunStatus> runs) => new(
        ["Id", "Name", "State", "Submitted (UTC)", "Done", "Silos"],
        [
            .. runs.Select(run => new[]
            {
                RunKey.Short(run.Id), run.Name, State(run), $"{run.Submitted:yyyy-MM-dd HH:mm}", $"{run.Progress.Percent}%",
                $"{run.Progress.Silos}",
            }),
        ],
        TextColumns: 4);
}
