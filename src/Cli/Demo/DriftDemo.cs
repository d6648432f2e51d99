using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>Three simulated arms that drift at different speeds, which the agent has to learn.</summary>
internal sealed class DriftDemo(IAgentClient agent)
{
    public const string Name = "demo";

    // These steps are played without a pause, so that the dashboard has a history to show at once.
    private const int WarmUpSteps = 1500;

    private static readonly TimeSpan StepInterval = TimeSpan.FromMilliseconds(25);

    private static readonly Ar1Model TrueModel = new()
    {
        Name = Name,
        Arms =
        [
            new() { Name = "steady", Mean = 10.3, Gamma = 1, Sd = 0, Noise = 0.5 },
            new() { Name = "trending", Mean = 10, HalfLife = 300, Sd = 1.2, Noise = 0.5 },
            new() { Name = "flickering", Mean = 9.8, HalfLife = 4, Sd = 1, Noise = 0.5 },
        ],
    };

    public static IEnumerable<string> Arms => TrueModel.ArmNames();

    /// <summary>Two experiments on the same arms, which show what it costs to learn the drift.</summary>
    public static IEnumerable<Experiment> Experiments =>
    [
        CreateExperiment("demo: the drift is known", assumed: null),
        CreateExperiment("demo: the drift is learnt", assumed: new AutoModel()),
    ];

    public Task Create() => agent.PutAsync(Arms, new AgentSettings { Retention = TimeSpan.FromMinutes(10) });

    public async Task Feed(CancellationToken stopping)
    {
        var environment = TrueModel.CreateEnvironment();
        var rng = new Rng(seed: 3);
        var names = Arms.ToList();
        environment.Start(rng);
        for (var step = 0L; !stopping.IsCancellationRequested; step++)
        {
            try
            {
                var decision = await agent.DecideAsync(null, CancellationToken.None);
                var arm = names.IndexOf(decision.Arm);
                await agent.RewardAsync(decision.Id, arm < 0 ? 0 : environment.Reward(arm, rng), CancellationToken.None);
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

    private static Experiment CreateExperiment(string name, Model? assumed) => new()
    {
        Name = name,
        Horizon = 2000,
        Trials = 200,
        Environments = [TrueModel],
        Policies = [new PredictiveSampling { Assume = assumed }, new ThompsonSampling { Assume = assumed }],
    };
}
