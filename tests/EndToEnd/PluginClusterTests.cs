namespace PsOrleans.Tests;

[Collection<Alone>]
public sealed class PluginClusterTests
{
    // Too slow for CI. tests/soak runs it.
    [Fact(Explicit = true)]
    public async Task A_cluster_plays_a_plugin_once_every_silo_has_that_very_build()
    {
        var plugins = $" --plugin {PluginTests.Example} --plugin {PluginTests.Faulty}";
        using var silos = new Silos(SharedPostgres.Server.NewDatabase());
        silos.Folder.Write("rivals.yaml", PluginTests.Rivals("epsilon-greedy, ps", trials: 20_000));
        silos.Folder.Write("throws.yaml", PluginTests.Rivals("throws"));
        var edited = PluginTests.AnotherBuild(silos.Folder);
        await silos.Prepare(options: plugins).Start();

        var other = await silos.Prepare(options: $" --plugin {edited}").Start();
        var address = silos.AddressOf(other);
        Assert.Contains($"the silo at {address} has build", (await silos.Run($"run rivals.yaml{plugins}")).Errors);
        silos.Folder.Write("later.yaml", PluginTests.Rivals("{ kind: throws, atStep: 9999 }", trials: 20_000));
        Assert.Contains(
            $"the silo at {address} lacks the plug-in PsOrleans.FaultyPlugin",
            (await silos.Run($"run later.yaml{plugins}")).Errors);

        await other.Drain();
        await silos.Prepare(options: plugins).Start();
        Assert.Contains("the oracle is out", (await silos.Run($"run throws.yaml{plugins}")).Errors);
        var run = await silos.Run($"run rivals.yaml --json{plugins}");
        Assert.Equal((await Command.Run(silos.Folder, $"run rivals.yaml --json --out local{plugins}")).Cells, run.Cells);
        Assert.Equal(2, run.Json.GetProperty("run").GetProperty("silos").GetInt32());

        // The finished run is not handed to an edited plug-in.
        Assert.Contains("has build", (await silos.Run($"run rivals.yaml --plugin {edited}")).Errors);
    }
}
