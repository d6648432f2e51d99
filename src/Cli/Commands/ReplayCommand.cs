using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

internal sealed class ReplayCommand : Command
{
    // Trials differ only in the policies' own draws, so a large table needs few. This is their count times its size.
    private const double Budget = 1.5e6;

    private readonly Argument<string> _file = new("TABLE")
    {
        Description = "Past rewards: a row for each step and a column for each arm",
    };

    public ReplayCommand()
        : base("replay", "Compare policies on a table of past rewards")
    {
        Add(_file);
        foreach (var option in PolicyOptions.All.Concat(RunOptions.All).Concat(SheetOptions.All))
            Add(option);
        SetAction((parsed, _) =>
        {
            var options = new RunOptions(parsed);
            return RunCommand.Run(Name, options.Override(Describe(parsed.GetRequiredValue(_file), parsed)), options);
        });
    }

    private static Experiment Describe(string path, ParseResult parsed)
    {
        var (policies, goal, name) = (PolicyOptions.Read(parsed), PolicyOptions.Goal(parsed), ExperimentFile.NameOf(path));
        var table = TableFile.Read(path, SheetOptions.Read(parsed), Terminal.Notice);
        var best = FixedArm.BestOf(table, goal) with { Name = "best-fixed" };
        var arms = string.Join(", ", table.Arms.Take(10).Select(Spelling.Shorten)) + (table.Arms.Count > 10 ? ", …" : "");
        Terminal.Notice($"the arms are {arms}. The best fixed one is {best.Arm}.");
        var experiment = new Experiment
        {
            Name = name,
            Trials = (long)Math.Clamp(Budget / table.Rewards.Length, 5, 200),
            Points = Math.Clamp(table.Rows / 5, Math.Min(table.Rows, 20), 100),
            Environments = [new TableModel { Name = name, Table = table, Goal = goal }],
            Policies = policies ?? [.. PolicyOptions.Usual, best],
        };
        return PolicyOptions.Blame(() => new Plan(experiment)).Experiment;
    }
}
