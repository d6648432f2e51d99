using System.Collections.Concurrent;
using Orleans.TestingHost;
using PsOrleans.Client;
using PsOrleans.Contracts;
using PsOrleans.Serving;
using PsOrleans.Silo;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

/// <summary>A live run rewards each decision at once. Here rewards are held up on their way, so that a backlog forms.</summary>
public sealed class LiveBacklogTests
{
    private const int HeldRewards = Settlement.DefaultMaxRecent + 100;

    // Half way, when each agent is reloaded, the held rewards have arrived and some of them are pooled.
    private const int Horizon = 2 * (HeldRewards + 100);
    private const int Trials = 4;

    // Without drift, pooling loses nothing, so the served posterior must be the exact one.
    private static readonly Ar1Model Stationary = Ar1(Arm(1, sd: 0.1), Arm(1, sd: 0.1));

    [Fact]
    public async Task Agents_with_more_open_decisions_than_the_exact_replay_holds_learn_every_reward_once()
    {
        using var folder = new Folder();
        using var database = new SqliteDatabase(folder["work.db"]);
        var delay = new RewardDelay();
        var builder = new InProcessTestClusterBuilder(initialSilosCount: 1) { Options = { ConfigureFileLogging = false } };
        builder.ConfigureSilo((_, silo) =>
            silo.AddOutgoingGrainCallFilter(delay).Services.AddGrainServices(() => database, Catalog.BuiltIn, threads: 1));
        await using var cluster = builder.Build();
        await cluster.DeployAsync();

        var client = new ExperimentClient(Connection.To(cluster.Client)) { IsLive = true };
        await client.RunAsync(Experiment(Stationary, Horizon, Trials, new PredictiveSampling()));

        Assert.Equal(Trials, delay.Agents.Count);
        foreach (var agent in delay.Agents.Values)
        {
            Assert.Equal(Horizon, agent.LastState!.Decisions);
            Assert.Equal(Horizon - 1, agent.LastState.Rewards);
            foreach (var (index, arm) in agent.LastState.Arms.Index())
            {
                Assert.Equal(agent.Exact.Mean(index), arm.Mean, 1e-10);
                Assert.Equal(Math.Sqrt(agent.Exact.Variance(index)), arm.Sd, 1e-10);
            }
        }
    }

    /// <summary>Loses each agent's first reward, which keeps all later ones unsettled, and holds up those that follow.</summary>
    private sealed class RewardDelay : IOutgoingGrainCallFilter
    {
        public ConcurrentDictionary<GrainId, WatchedAgent> Agents { get; } = [];

        public async Task Invoke(IOutgoingGrainCallContext context)
        {
            if (context.InterfaceMethod.DeclaringType != typeof(IAgentGrain))
            {
                await context.Invoke();
                return;
            }

            var agent = Agents.GetOrAdd(context.TargetId, _ => new WatchedAgent());
            var grain = (IAgentGrain)context.Grain;
            switch (context.InterfaceMethod.Name)
            {
                case nameof(IAgentGrain.DecidePlain):
                    await context.Invoke();
                    agent.LastArm = int.Parse(((Decision)context.Result!).Arm, provider: null) - 1;
                    break;
                case nameof(IAgentGrain.Reward) when context.Request.GetArgument(0) is Reward[] and [var reward]:
                    await Delay(context, grain, agent, reward);
                    break;
                case nameof(IAgentGrain.Delete):
                    agent.LastState = await grain.GetState();
                    await context.Invoke();
                    break;
                default:
                    await context.Invoke();
                    break;
            }
        }

        private static async Task Delay(IOutgoingGrainCallContext context, IAgentGrain grain, WatchedAgent agent, Reward reward)
        {
            if (agent.Held.Count > 0)
                agent.Exact.Observe(agent.LastArm, reward.Value);
            if (agent.Held.Count == HeldRewards)
            {
                await context.Invoke();
                return;
            }

            agent.Held.Add(reward);
            context.Result = default(Orleans.Concurrency.Immutable<RewardStatus[]>);
            if (agent.Held.Count < HeldRewards)
                return;

            // They arrive newest first. No batch holds just one, so this filter lets them pass.
            foreach (var batch in agent.Held.Skip(1).Reverse().Chunk(100))
                await grain.Reward(batch, null);
        }
    }

    private sealed class WatchedAgent
    {
        public Belief Exact { get; } = Stationary.CreateBelief();

        public List<Reward> Held { get; } = [];

        public int LastArm { get; set; }

        public AgentState? LastState { get; set; }
    }
}
