using PsOrleans.Bandits;
using PsOrleans.Client;

namespace PsOrleans.Cli;

/// <summary>Gives a server something to show: a conversion test, an agent with drifting arms, and two runs to compare.</summary>
internal sealed class Demo(Connection connection)
{
    private readonly DriftDemo _drift = new(new GatewayClient(connection).Agent(DriftDemo.Name));
    private readonly SignUpDemo _signUps = new(new GatewayClient(connection).Agent(SignUpDemo.Name));

    /// <summary>Creates only what an earlier demo has not left, so that changes made on the dashboard stay.</summary>
    /// <exception cref="BadInputException">One of the names is a real agent's.</exception>
    public async Task Create()
    {
        var hasDrift = await Exists(DriftDemo.Name, DriftDemo.Arms);
        var hasSignUps = await Exists(SignUpDemo.Name, SignUpDemo.Arms);
        if (!hasDrift)
            await _drift.Create();
        if (!hasSignUps)
            await _signUps.Create();
        foreach (var experiment in DriftDemo.Experiments)
            await new ExperimentClient(connection).Start(experiment, CancellationToken.None);
    }

    public Task Feed(CancellationToken stopping) => Task.WhenAll(_signUps.Feed(stopping), _drift.Feed(stopping));

    private async Task<bool> Exists(string name, IEnumerable<string> demoArms)
    {
        var client = new GatewayClient(connection);
        if (!await client.ListAgentsAsync().ContainsAsync(name))
            return false;

        var arms = (await client.Agent(name).GetStateAsync()).Arms.Select(arm => arm.Name);
        new Field("--demo").Require(
            arms.SequenceEqual(demoArms), $"an agent of your own is named '{name}'. Use another folder, with --data.");
        return true;
    }
}
