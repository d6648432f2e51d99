using System.CommandLine;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

internal sealed class ReplayCommand : Command
{
    // Trials differ only in the policies' own draws, so a large table needs few.
    private const double RewardsInAllTrials = 1.5e6;
    private const int MinTrials = 5;
    private const int MaxTrials = 200;

    // The points on each curve.
    private const int RowsPerPoint = 5;
    private const int MinPoints = 20;
    private const int MaxPoints = 100;

    private const int MaxArmsInNotice = 10;

    private readonly Argument<string> _file = new("TABLE")
    {
        Description = "Past rewards: a row for each step and a column for each arm",
    };

    public ReplayCommand(Catalog catalog)
        : base("replay", "Compare policies on a table of past rewards")
    {
        Add(_file);
        foreach (var option in PolicyOptions.All.Concat(RunOptions.All).Concat(LogOptions.For(DataUse.Replay)))
            Add(option);
        SetAction((parsed, _) =>
        {
            var options = new RunOptions(parsed);
            var experiment = CreateExperiment(parsed.GetRequiredValue(_file), parsed, catalog);
            return RunCommand.Run(Name, options.Override(experiment), catalog, options);
        });
    }

    private static Experiment CreateExperiment(string path, ParseResult parsed, Catalog catalog)
    {
        var policies = PolicyOptions.Read(parsed, catalog);
        var goal = PolicyOptions.Goal(parsed);
        var name = ExperimentFile.NameOf(path);
        var table = LogOptions.ReadFile(path, parsed, DataUse.Replay).Table!;
        var best = FixedArm.BestOf(table, goal) with { Name = "best-fixed" };
        var arms = string.Join(", ", table.Arms.Take(MaxArmsInNotice).Select(Spelling.Shorten));
        if (table.Arms.Count > MaxArmsInNotice)
            arms += ", …";
        Terminal.Notice($"the arms are {arms}. The best fixed one is {best.Arm}.");
        var model = new TableModel { Name = name, Table = table, Goal = goal };
        var defaults = Personalising.WithPlainPolicies(PolicyOptions.Defaults, model.HasContexts, model.ArmCount);
        var experiment = new Experiment
        {
            Name = name,
            Trials = (long)Math.Clamp(RewardsInAllTrials / model.StepCost / table.Rows, MinTrials, MaxTrials),
            Points = Math.Clamp(table.Rows / RowsPerPoint, Math.Min(table.Rows, MinPoints), MaxPoints),
            Environments = [model],
            Policies = policies ?? [.. defaults, best],
        };
        return PolicyOptions.ReportingErrorsAtOption(() => new Plan(experiment)).Experiment;
    }
}
