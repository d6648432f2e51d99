using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Runs the pages on experiments, as they are written.</summary>
[Collection<Alone>]
public sealed class ExperimentManualTests : IDisposable
{
    private const string Guide = "docs/guides/run-an-experiment.md";
    private const string Reference = "docs/reference/experiments.md";
    private const string Plugins = "docs/guides/plugins.md";

    private readonly Walkthrough _reader = new();

    [Fact]
    public async Task The_guide_runs_two_experiments_and_plots_a_sweep()
    {
        await _reader.Follow(Guide);
        Assert.Single(Directory.GetFiles("results/swap/plots", "*sweep*window.png"));
        Assert.All(
            ["report.html", "plots/overview.png", "plots/01-two-arms-reward.svg"],
            name => Assert.NotEmpty(_reader.Folder.Read($"results/drift/{name}")));
        Assert.Equal(
            ["format", "version", "name", "seed", "cells", "comparisons", "run"],
            JsonNode.Parse(_reader.Folder.Read("results/drift/result.json"))!.AsObject().Select(each => each.Key));

        var page = Manual.Text("docs/reference/results.md");
        var columns = File.ReadLines("results/swap/summary.csv").First().Split(',')
            .Concat(File.ReadLines("results/swap/curves.csv").First().Split(','));
        Assert.All(columns.Select(column => column.Replace("_se", "")), column => Assert.Contains($"`{column}`", page));
    }

    [Fact]
    public async Task The_guides_results_open_in_pandas()
    {
        var python = Shell.Need("python3");
        var hasPandas = Shell.Run(python, "-c", "import importlib.util as u; print(u.find_spec('pandas'))").Contains("pandas");
        Assert.SkipUnless(hasPandas, "pandas is not installed.");

        Walkthrough.SaveFiles(Guide, _reader.Folder);
        await _reader.Type("psorleans run swap.yaml --trials 2");
        var script = new ProcessStartInfo(python, ["-c", Shell.Blocks(Guide, "python").Single()]);
        Assert.Matches(@"(?s)sw-ucb window=300 +300\.0 +0\.\d+.*\n6000 +0\.\d+", Shell.Run(script));
    }

    [Fact]
    public async Task The_schema_is_saved()
    {
        await _reader.Type(Shell.Blocks(Reference, "sh")[0]);
        Assert.Contains("A PsOrleans experiment", File.ReadAllText("experiment.schema.json"));
    }

    [Fact]
    public async Task A_cluster_runs_and_manages_experiments_and_plays_a_plugin()
    {
        // The plug-in's page starts the cluster. Both pages' runs get fewer trials.
        var lines = Shell.Blocks(Plugins, "sh").Single(block => block.Contains("export"))
            .Replace("postgres://psorleans:PASSWORD@db/psorleans", SharedPostgres.Server.NewDatabase())
            .Replace("plugin/MyPolicies.dll", PluginTests.Example)
            .Replace("1e6", "20")
            .Split('\n');
        var serve = Manual.CommandLine($"{lines[0]}\n{lines[1].Split('#')[0]}");
        using var silo = await new ServerProcess(_reader.Folder, serve).Start();
        Walkthrough.SaveFiles(Plugins, _reader.Folder);
        Assert.Contains("rivals runs on the cluster", await _reader.Type($"{lines[0]}\n{lines[2]}"));

        var printed = await _reader.Type(Shell.Blocks(Reference, "sh")[1].Replace(".yaml", ".yaml --trials 20"));
        Assert.Matches(@"(?s)durability +finished.*rivals +finished.*Dynamic regret.* ps +20 .*Deleted durability", printed);

        var sample = Shell.Blocks("docs/reference/results.md", "json").Single();
        ShownJson.AssertKeysOf(File.ReadAllText("results/durability/result.json"), sample);
    }

    public void Dispose() => _reader.Dispose();
}
