using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;

namespace PsOrleans.Tests;

public sealed class PluginTests : IDisposable
{
    internal static readonly string Example = Shell.Built("examples", "EpsilonGreedy");
    internal static readonly string Faulty = Shell.Built("tests", "FaultyPlugin");

    private readonly Folder _folder = new();

    [Fact]
    public async Task A_policy_of_ones_own_is_run_replayed_evaluated_and_in_the_schema()
    {
        // Always exploring is random play, and never exploring is greedy.
        _folder.Write("rivals.yaml", Rivals("{ kind: epsilon-greedy, epsilon: { sweep: [0, 1] } }, greedy, random"));
        var cells = (await Command.Run(_folder, $"run rivals.yaml --json --plugin {Example}")).Json.GetProperty("cells");
        Check.Near(Reward(cells[2]).Mean, Reward(cells[0]));
        Check.Near(0, Reward(cells[1]));

        var data = Path.Join(Shell.Root, "examples");
        var options = $"--policy epsilon-greedy --plugin {Example}";
        var replay = await Command.Run(
            _folder, $"PSORLEANS_PLUGINS={Example} replay {data}/latency.csv --trials 2 {options}");
        Assert.Contains("epsilon-greedy", replay.Output);
        var evaluation = await Command.Run(_folder, $"evaluate {data}/clicks.csv --json {options}");
        var snips = evaluation.Json.GetProperty("policies")[0].GetProperty("snips");
        Assert.InRange(snips.GetProperty("mean").GetDouble(), 0.25, 0.35);
        var schema = await Command.Run(_folder, $"schema --plugin {Example}");
        Assert.Contains("\"epsilon\"", schema.Output);
        Json.Schema.JsonSchema.FromText(schema.Output);
    }

    [Fact]
    public void The_manuals_policy_is_the_example() => Assert.Equal(
        File.ReadAllText(Path.Join(Shell.Root, "examples/EpsilonGreedy/EpsilonGreedy.cs")),
        Shell.Blocks("docs/guides/plugins.md", "csharp").Single());

    [Fact]
    public async Task A_plugin_that_cannot_be_loaded_or_goes_wrong_is_named()
    {
        _folder.Write("text.dll", "no code");
        _folder.Write("throws.yaml", Rivals("throws"));
        _folder.Write("strays.yaml", Rivals("strays"));
        var clicks = Path.Join(Shell.Root, "examples/clicks.csv");
        (string Line, int ExitCode, string Message)[] cases =
        [
            ("schema --plugin missing.dll", 2, "--plugin missing.dll: there is no such file"),
            ("PSORLEANS_PLUGINS=text.dll schema", 2, "PSORLEANS_PLUGINS text.dll: this is no .NET assembly"),
            ($"schema --plugin {Shell.Built("examples", "Stories")}", 2, "has no model or policy"),
            ($"schema --plugin {Example} --plugin {AnotherBuild(_folder)}", 2, "'epsilon-greedy' of EpsilonGreedy is taken"),
            ($"run throws.yaml --plugin {Faulty}", 1, "PsOrleans.FaultyPlugin threw TimeoutException in Throws.Score"),
            ($"run strays.yaml --plugin {Faulty}", 1, "StrayAgent.Choose returned 2"),
            ($"evaluate {clicks} --policy throws --plugin {Faulty}", 1, "the oracle is out"),
        ];
        foreach (var (line, exitCode, message) in cases)
        {
            var outcome = await Command.Run(_folder, line);
            Assert.Contains(message, outcome.Errors);
            Assert.DoesNotContain("fault in PsOrleans", outcome.Errors);
            Assert.Equal(exitCode, outcome.ExitCode);
        }
    }

    [Fact]
    public async Task A_served_policy_logs_its_probability_and_one_that_throws_stops_only_its_own_decisions()
    {
        using var server = await new ServerProcess(_folder, $"serve --plugin {Example} --plugin {Faulty}").Start();
        var api = server.Api;
        var broken = await api.Create("{ arms: [a, b], policy: throws }");
        await api.DecideMany(broken, 2);
        (await api.Post($"{broken}/decisions")).IsProblem(409, "the oracle is out");

        var agent = await api.Create("{ arms: [a, b], policy: { kind: epsilon-greedy, epsilon: 0.4 } }");
        foreach (var decision in await api.DecideMany(agent, 40))
            await api.Reward(agent, decision.Id, decision.Arm == "a" ? 1 : 0);
        var decisions = await api.DecideMany(agent, 300);
        Check.Binomial(0.2, decisions.Length, decisions.Count(decision => decision.Arm == "b"));
        Assert.Equal(0.8, decisions.Where(decision => decision.Arm == "a").Average(decision => decision.Probability), 0.01);

        Assert.Equal(200, (await api.Send("PATCH", broken, """{"policy": "ps"}""")).Status);
        await api.Decide(broken);

        // Without the plug-in, its agents wait for it and the others work.
        var ordinary = await api.Create("{ arms: [a, b] }");
        await server.Drain();
        using var plain = await new ServerProcess(_folder).Start();
        (await plain.Api.Post($"{agent}/decisions")).IsProblem(409, "epsilon-greedy", "--plugin");
        await plain.Api.Decide(ordinary);
        Assert.Equal(200, (await plain.Api.Get("/v1/agents")).Status);
    }

    public void Dispose() => _folder.Dispose();

    internal static string Rivals(string policies, int trials = 200) => $$"""
        { horizon: 1000, trials: {{trials}}, policies: [{{policies}}],
          environments: { model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 2 } } }
        """;

    /// <summary>The example with another module id, as the compiler gives it after any edit.</summary>
    internal static string AnotherBuild(Folder folder)
    {
        var bytes = File.ReadAllBytes(Example);
        using var file = new PEReader([.. bytes]);
        var metadata = file.GetMetadataReader();
        bytes[bytes.AsSpan().IndexOf(metadata.GetGuid(metadata.GetModuleDefinition().Mvid).ToByteArray())] ^= 1;
        File.WriteAllBytes(folder["edited.dll"], bytes);
        return folder["edited.dll"];
    }

    private static Estimate Reward(JsonElement cell) =>
        cell.GetProperty("reward").Deserialize<Estimate>(JsonSerializerOptions.Web);
}
