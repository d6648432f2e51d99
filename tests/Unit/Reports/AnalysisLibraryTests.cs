using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Tests;

/// <summary>The library does what the command does.</summary>
public sealed class AnalysisLibraryTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly List<string> _notices = [];

    private DataOptions Options => new() { Notice = _notices.Add };

    [Fact]
    public void An_experiment_is_read_with_its_table_and_saved_as_the_command_saves_it()
    {
        _folder.Write("past.csv", "a;b\n1,5;0\n2,5;1\n");
        _folder.Write("study.yaml", "environments: { model: table, file: past.csv }\npolicies: { kind: fixed, arm: a }");
        var result = Files.ReadExperiment(_folder["study.yaml"], options: Options).Run();
        Assert.Equal(("study", 2), (result.Name, result.Cells[0].Reward!.Value.Mean));
        Assert.Equal([2.5, 1], Files.ReadTable(_folder["past.csv"], Options)[1].ToArray());
        var text = $"{{ environments: {{ model: table, file: '{_folder["past.csv"]}' }}, policies: random }}";
        Assert.Equal(2, Files.ParseExperiment(text, options: Options).Environments[0].Length);
        Assert.Contains(_notices, notice => notice.Contains("past.csv as a table"));

        result.Save(_folder["out"]);
        Assert.Contains("fixed", File.ReadAllText(_folder["out/summary.csv"]));
        _folder.Write("mine/report.html", "mine");
        Check.Refused(() => result.Save(_folder["mine"]), "report.html", "will not overwrite");
    }

    [Fact]
    public void Totals_are_fitted_and_evaluated()
    {
        var days = Enumerable.Range(10, 14).Select(day => $"2026-01-{day},old,5000,100\n2026-01-{day},new,5000,200");
        _folder.Write("test.csv", $"date,variant,impressions,clicks\n{string.Join('\n', days)}");
        var fit = Reports.Analysis.Fit(_folder["test.csv"], Options);
        Assert.Equal("new", fit.Leader);
        Assert.Equal(
            [("old", 70_000, 0.02), ("new", 70_000, 0.04)],
            fit.Arms.Select(arm => (arm.Name, arm.Observations, Math.Round(arm.Average, 9))));
        fit.Save(_folder["fit"]);
        Assert.True(File.Exists(_folder["fit/observations.json"]));

        var evaluation = Reports.Analysis.Evaluate(
            _folder["test.csv"], [new FixedArm { Arm = "new" }], Options with { Probability = "even" });
        Assert.Equal(0.03, evaluation.Logged.Mean, 1e-9);
        Assert.Equal(0.04, evaluation.Policies[0].Ips!.Value.Mean, 1e-9);
    }

    public void Dispose() => _folder.Dispose();
}
