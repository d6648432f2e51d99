using PsOrleans.Bandits;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

/// <summary>
/// Plays a live run's trials: the environments are simulated, and agent grains make the decisions. A grain call is slow, so at
/// each step it sends the requests of a whole block of trials before it waits for any answer.
/// </summary>
internal sealed class LiveRunner : AgentRunner
{
    // In arms × decisions. Served decisions are far slower than simulated ones.
    private const int WorkPerReport = 1 << 10;

    private LiveRunner(EnvironmentPlan plan, int shard, Func<int, Agent> createAgent, Recorder recorder, Action<long> progress)
        : base(
            plan,
            policies: [.. Enumerable.Range(0, plan.Policies.Count)],
            createAgent,
            batchSize: (int)Math.Min(Lanes.Block, plan.TrialsOf(shard).Count),
            recorder,
            progress,
            WorkPerReport)
    {
    }

    /// <summary>Plays a shard and deletes its agent grains. It blocks its caller, which is a simulation thread.</summary>
    public static Tally RunShard(
        IGrainFactory grains, ServedCatalog catalog, EnvironmentPlan plan, int shard, Action<long> progress)
    {
        List<LiveAgent> agents = [];
        try
        {
            var recorder = new Recorder(plan.Layout.Length);
            return Simulator.Run(plan, shard, recorder, [new LiveRunner(plan, shard, CreateAgent, recorder, progress)]);
        }
        finally
        {
            // WaitAny does not throw, so a failure to delete an agent cannot hide the shard's own result or error.
            Task.WaitAny(Task.WhenAll(agents.Select(agent => agent.EndTrial())));
        }

        Agent CreateAgent(int policy)
        {
            var agent = new LiveAgent(grains, catalog, plan, policy);
            agents.Add(agent);
            return agent;
        }
    }

    protected override void Play(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            AdvanceEnvironments();
            foreach (var player in ActivePlayers)
                ((LiveAgent)player.Agent).RequestDecision(player.Environment.Offered, player.Environment.Features);
            PlayPolicies();
        }
    }
}
