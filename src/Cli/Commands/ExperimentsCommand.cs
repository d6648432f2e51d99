using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

internal sealed class ExperimentsCommand : Command
{
    private static readonly TimeSpan RetryFor = TimeSpan.FromSeconds(30);

    private readonly Argument<string> _run = new("ID") { Description = "The experiment's name, or the start of its id" };

    public ExperimentsCommand()
        : base("experiments", "Manage experiments on a cluster")
    {
        Add(
            new Command("list", "List the experiments, newest first"),
            async (client, _, isJson) => List(await client.ListAsync(), isJson));
        Add(
            new Command("show", "Show an experiment's progress, and its regret so far") { _run },
            async (client, parsed, isJson) => Show(await client.FindAsync(parsed.GetRequiredValue(_run)), isJson));
        Add(
            new Command("cancel", "Stop an experiment, and keep its finished work") { _run },
            async (client, parsed, isJson) => Show(await client.CancelAsync(parsed.GetRequiredValue(_run)), isJson));
        Add(
            new Command("delete", "Erase an experiment's stored work, and the tables that only it used") { _run },
            async (client, parsed, isJson) => ShowDeleted(await client.DeleteAsync(parsed.GetRequiredValue(_run)), isJson));
    }

    private static string State(RunStatus run) => Key.Word($"{run.State}");

    private static void List(IReadOnlyList<RunStatus> runs, bool isJson)
    {
        if (isJson)
            Terminal.JsonOf(new { ResultJson.Format, ResultJson.Version, experiments = runs.Select(Describe) });
        else if (runs.Count == 0)
            Console.WriteLine("The cluster has no experiments. 'psorleans run FILE' with the same database starts one.");
        else
            Terminal.Table("Experiments", Table(runs));
    }

    private static void Show(RunStatus run, bool isJson)
    {
        if (isJson)
        {
            Terminal.JsonOf(Describe(run));
            return;
        }

        Terminal.Table("Experiment", Table([run]));
        Console.WriteLine(run.State switch
        {
            RunState.Running => $"\nThe silo at {run.Coordinator} coordinates it. The command that started it attaches again.",
            RunState.Finished => "\nIt had finished, and nothing of it runs. The command that started it writes its report.",
            RunState.Cancelled => "\nThe command that started it goes on from its stored work.",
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

    private static void ShowDeleted(RunStatus run, bool isJson)
    {
        if (isJson)
            Terminal.JsonOf(Describe(run));
        else
            Console.WriteLine($"Deleted {run.Name} ({RunKey.Short(run.Id)}). Reports that were written from it stay.");
    }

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

    private static object Describe(RunStatus run) => new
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

    private void Add(Command command, Func<ExperimentClient, ParseResult, bool, Task> act)
    {
        foreach (var option in ClusterOptions.All.Append(RunOptions.JsonOption))
            command.Add(option);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var client = new ExperimentClient(await ClusterOptions.Connect(parsed, RetryFor, cancellation));
            await act(client, parsed, parsed.GetValue(RunOptions.JsonOption));
        });
        Add(command);
    }
}
