using System.CommandLine;
using PsOrleans.Client;
using PsOrleans.Contracts;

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
            (client, _) => client.ListAsync(),
            RunStatusView.List,
            RunStatusView.ListJson);
        AddForOneRun(
            new Command("show", "Show an experiment's progress, and its regret so far"),
            (client, run) => client.FindAsync(run),
            RunStatusView.Show);
        AddForOneRun(
            new Command("cancel", "Stop an experiment, and keep its finished work"),
            (client, run) => client.CancelAsync(run),
            RunStatusView.Show);
        AddForOneRun(
            new Command("delete", "Stop an experiment, and erase its work and any tables that no other experiment uses"),
            (client, run) => client.DeleteAsync(run),
            RunStatusView.ShowDeleted);
    }

    private void AddForOneRun(Command command, Func<ExperimentClient, string, Task<RunStatus>> ask, Action<RunStatus> print)
    {
        command.Add(_run);
        Add(command, (client, parsed) => ask(client, parsed.GetRequiredValue(_run)), print, RunStatusView.Json);
    }

    private void Add<T>(
        Command command, Func<ExperimentClient, ParseResult, Task<T>> ask, Action<T> print, Func<T, object> toJson)
    {
        command.AddOptions([.. ClusterOptions.All, OutputOptions.Json]);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var client = new ExperimentClient(await ClusterOptions.Connect(parsed, RetryFor, cancellation));
            var answer = await ask(client, parsed);
            if (parsed.GetValue(OutputOptions.Json))
                Terminal.JsonOf(toJson(answer));
            else
                print(answer);
        });
        Add(command);
    }
}
