using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using PsOrleans.Cli;
using PsOrleans.Data;

namespace PsOrleans.Tests;

public class CommandsTests
{
    private static readonly JsonSchema Schema =
        JsonSchema.FromText(new ExperimentSchema(Catalog.BuiltIn).Write().ToJsonString());

    [Fact]
    public void Every_command_has_an_example_in_its_help_which_parses()
    {
        static IEnumerable<System.CommandLine.Command> All(System.CommandLine.Command command) =>
            command.Subcommands.SelectMany(All).Append(command);
        var root = Commands.Root(Catalog.BuiltIn);
        foreach (var path in All(root).Select(command => string.Join(' ', Usage.PathOf(command).Skip(1))))
        {
            var help = new StringWriter();
            root.Parse($"{path} --help").Invoke(new InvocationConfiguration { Output = help });
            Assert.Contains($"Examples:\n  psorleans {path}", help.ToString());
        }

        Assert.All(HelpWithExamples.Examples, example => Assert.Empty(root.Parse(example.Split(" > ")[0]).Errors));
    }

    [Fact]
    public void The_schema_among_the_examples_is_what_the_schema_command_prints() => Assert.True(JsonNode.DeepEquals(
        new ExperimentSchema(Catalog.BuiltIn).Write(),
        JsonNode.Parse(File.ReadAllText(Path.Join(Shell.Root, "examples/experiment.schema.json")))));

    [Fact]
    public void Every_example_and_every_description_in_the_manual_fits_the_schema_and_runs()
    {
        var files = Directory.GetFiles(Path.Join(Shell.Root, "examples"), "*.yaml", SearchOption.AllDirectories)
            .Select(File.ReadAllText);
        var models = Shell.Blocks("docs/reference/models.md", "yaml").Select(model => model.Contains("model: contextual")
            ? ExperimentOn(arms: 2, policies: $"{{ kind: ps, assume: {Make.Json(model)} }}")
            : $"{{ horizon: 1, policies: ps, environments: {Make.Json(model)} }}");
        var policies = Shell.Blocks("docs/reference/policies.md", "yaml").Select(list => ExperimentOn(arms: 5, Make.Json(list)));
        Assert.All([.. files, .. models, .. policies, .. Shell.Blocks("docs/reference/experiments.md", "yaml")], text =>
        {
            Assert.True(Fits(text));
            var experiment = ExperimentFile.Parse("", text, Catalog.BuiltIn, (_, _) => new RewardTable(["a"], new double[1]));
            Assert.NotEmpty((experiment with { Horizon = 1, Trials = 1, Measures = [Measure.Reward] }).Run().Cells);
        });

        static string ExperimentOn(int arms, string policies) => $$"""
            { horizon: 1, policies: {{policies}},
              environments: { model: ar1, arms: { gamma: 1, sd: 1, noise: 1, count: {{arms}} } } }
            """;
    }

    [Theory]
    [InlineData(true, "$schema: x.json, policies: { kind: ps, lookahead: infinity, assume: auto }", "gamma: { sweep: [0, 1] }")]
    [InlineData(false, "policies: pss", "gamma: 1")]
    [InlineData(false, "policies: { kind: ts, window: 5 }", "gamma: 1")]
    [InlineData(false, "policies: dynamic-ts, trials: { sweep: [1, 2] }", "gamma: 1")]
    [InlineData(false, "policies: ps", "redraw: 1")]
    public void The_schema_and_the_reader_agree(bool isValid, string keys, string arm)
    {
        var text = $"{{ horizon: 5, {keys}, environments: {{ model: ar1, arms: {{ sd: 1, noise: 1, {arm} }} }} }}";
        Assert.Equal((isValid, isValid), (Fits(text), Record.Exception(() => Make.Yaml(text)) is null));
    }

    // The product's YAML reader leaves every value as text, and an editor's does not.
    private static bool Fits(string yaml)
    {
        var typed = new Sweep("", new JsonObject(), [YamlTree.Parse(yaml).Root]).Value(0);
        return Schema.Evaluate(JsonElement.Parse(typed!.ToJsonString())).IsValid;
    }
}
