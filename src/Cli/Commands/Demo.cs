using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>
/// Gives a server something to show: an agent that is told nothing of its simulated arms, and two runs to compare.
/// </summary>
internal sealed class Demo(Connection connection)
{
    public const string Name = "demo";

    private const int HeadStart = 1500;

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(25);

    private static readonly Ar1Model Truth = new()
    {
        Arms =
        [
            new() { Name = "steady", Mean = 10.3, Gamma = 1, Sd = 0, Noise = 0.5 },
            new() { Name = "trending", Mean = 10, HalfLife = 300, Sd = 1.2, Noise = 0.5 },
            new() { Name = "flickering", Mean = 9.8, HalfLife = 4, Sd = 1, Noise = 0.5 },
        ],
    };

    private readonly IAgentClient _agent = new GatewayClient(connection).Agent(Name);

    /// <exception cref="BadInputException">The name is a real agent's.</exception>
    public async Task Create()
    {
        if (await new GatewayClient(connection).ListAgentsAsync().ContainsAsync(Name))
        {
            var arms = (await _agent.GetStateAsync()).Arms.Select(arm => arm.Name);
            new Field("--demo").Require(
                arms.SequenceEqual(Truth.ArmNames()),
                $"an agent of your own is named '{Name}'. Use another folder, with --data.");
        }

        await _agent.PutAsync(Truth.ArmNames(), new AgentSettings { Retention = TimeSpan.FromMinutes(10) });
        foreach (var (drift, assumed) in new[] { ("known", null), ("learnt", new AutoModel()) })
        {
            Policy[] policies = [new PredictiveSampling { Assume = assumed }, new ThompsonSampling { Assume = assumed }];
            var experiment = new Experiment
            {
                Name = $"demo: the drift is {drift}",
                Horizon = 2000,
                Trials = 200,
                Environments = [Truth with { Name = Name }],
                Policies = policies,
            };
            await new ExperimentClient(connection).Start(experiment, CancellationToken.None);
        }
    }

    public async Task Feed(CancellationToken stopping)
    {
        var (world, rng, names) = (Truth.CreateEnvironment(), new Rng(seed: 3), Truth.ArmNames().ToList());
        world.Start(rng);
        for (var step = 0L; !stopping.IsCancellationRequested; step++, world.Advance(rng))
        {
            try
            {
                var decision = await _agent.DecideAsync(null, CancellationToken.None);
                var arm = names.IndexOf(decision.Arm);
                await _agent.RewardAsync(decision.Id, arm < 0 ? 0 : world.Reward(arm, rng), CancellationToken.None);
            }
            catch (ServingException)
            {
                // The agent was deleted, or the database is away. The server goes on, and so does the demo when it can.
                step += HeadStart;
            }

            if (step >= HeadStart)
                await Task.Delay(Pace, CancellationToken.None);
        }
    }
}
