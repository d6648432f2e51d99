using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>
/// Gives a server something to show: a conversion test, an agent that is told nothing of its drifting arms, and two runs to
/// compare.
/// </summary>
internal sealed class Demo(Connection connection)
{
    private const string Name = "demo";

    // These steps are played without a pause, so that the dashboard has a history to show at once.
    private const int WarmUpSteps = 1500;

    private static readonly TimeSpan StepInterval = TimeSpan.FromMilliseconds(25);

    private static readonly Ar1Model TrueModel = new()
    {
        Arms =
        [
            new() { Name = "steady", Mean = 10.3, Gamma = 1, Sd = 0, Noise = 0.5 },
            new() { Name = "trending", Mean = 10, HalfLife = 300, Sd = 1.2, Noise = 0.5 },
            new() { Name = "flickering", Mean = 9.8, HalfLife = 4, Sd = 1, Noise = 0.5 },
        ],
    };

    private readonly IAgentClient _agent = new GatewayClient(connection).Agent(Name);
    private readonly SignUpDemo _signUps = new(new GatewayClient(connection).Agent(SignUpDemo.Name));

    /// <summary>Creates what an earlier demo has not left, so that changes made on the dashboard stay.</summary>
    /// <exception cref="BadInputException">One of the names is a real agent's.</exception>
    public async Task Create()
    {
        var hasDrift = await Exists(Name, TrueModel.ArmNames());
        var hasSignUps = await Exists(SignUpDemo.Name, SignUpDemo.Arms);
        if (!hasDrift)
            await _agent.PutAsync(TrueModel.ArmNames(), new AgentSettings { Retention = TimeSpan.FromMinutes(10) });
        if (!hasSignUps)
            await _signUps.Create();
        await StartExperiments();
    }

    public Task Feed(CancellationToken stopping) => Task.WhenAll(_signUps.Feed(stopping), FeedDrift(stopping));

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

    private async Task FeedDrift(CancellationToken stopping)
    {
        var environment = TrueModel.CreateEnvironment();
        var rng = new Rng(seed: 3);
        var names = TrueModel.ArmNames().ToList();
        environment.Start(rng);
        for (var step = 0L; !stopping.IsCancellationRequested; step++)
        {
            try
            {
                var decision = await _agent.DecideAsync(null, CancellationToken.None);
                var arm = names.IndexOf(decision.Arm);
                await _agent.RewardAsync(decision.Id, arm < 0 ? 0 : environment.Reward(arm, rng), CancellationToken.None);
            }
            catch (ServingException)
            {
                // The agent was deleted, or the database is unavailable. End the warm-up, so that retries are not a busy loop.
                step += WarmUpSteps;
            }

            environment.Advance(rng);
            if (step >= WarmUpSteps)
                await Task.Delay(StepInterval, CancellationToken.None);
        }
    }

    private async Task StartExperiments()
    {
        foreach (var (drift, assumed) in new[] { ("known", null), ("learnt", new AutoModel()) })
        {
            Policy[] policies = [new PredictiveSampling { Assume = assumed }, new ThompsonSampling { Assume = assumed }];
            var experiment = new Experiment
            {
                Name = $"demo: the drift is {drift}",
                Horizon = 2000,
                Trials = 200,
                Environments = [TrueModel with { Name = Name }],
                Policies = policies,
            };
            await new ExperimentClient(connection).Start(experiment, CancellationToken.None);
        }
    }
}
