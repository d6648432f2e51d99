using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>
/// Random orders of decisions, rewards, changes, checkpoints and restarts, against a replay of the history in order by a scalar
/// Kalman filter that is written out here.
/// </summary>
public sealed class SettlementTests
{
    private const int Cases = 60;
    private const int Actions = 400;
    private const int MaxWindow = 400;
    private const double Tolerance = 1e-9;

    private static readonly double[] Gammas = [0.9, 0.99, 1];

    // With 5 recent interactions, most of a case passes through the backlog.
    [Theory, InlineData(5), InlineData(Settlement.DefaultMaxRecent)]
    public async Task Any_order_of_events_settles_into_the_belief_of_the_history_in_order(int maxRecent)
    {
        var casesWithBacklog = 0;
        for (var seed = 0; seed < Cases; seed++)
        {
            var game = await Game.Start(seed, maxRecent);
            for (var action = 0; action < Actions; action++)
                await game.ActAtRandom();

            game.Host.Now += MaxWindow;
            await game.AssertExact();
            await game.Host.Checkpoint();
            game.Host.Restart();
            await game.AssertExact();
            Assert.Empty((await game.Host.Session()).Agent.Snapshot.Unsettled.Awaiting);
            casesWithBacklog += game.HadBacklog ? 1 : 0;
        }

        Assert.Equal(maxRecent < Actions ? Cases : 0, casesWithBacklog);
    }

    [Fact]
    public void A_million_open_decisions_take_a_few_dozen_blocks()
    {
        var unsettled = new UnsettledState();
        var learner = new PosteriorLearner(Agents.Catalog, Clock.Decisions);
        var settlement = new Settlement(unsettled, new WorkingPosteriors(unsettled, learner, isJoint: false), new ResultsState());
        for (var step = 0; step < 1_000_000; step++)
            settlement.Add(new Interaction(new LogicalTime(step + 1, step, step), 1, long.MaxValue, null, null, null), 1, now: 0);

        Assert.Equal(1025, unsettled.Recent.Count);
        Assert.Equal(1_000_000 - 1025, unsettled.Backlog.Count);
        Assert.InRange(unsettled.Backlog.Blocks.Count, 20, 60);
    }

    /// <summary>The settings that a change may alter. A decision keeps those that it was made under.</summary>
    private sealed record Terms(double Noise, int Window, double? DefaultReward, bool WaitForWindow)
    {
        public static Terms Draw(Random random) =>
            new(1 + random.Next(3), 1 + random.Next(MaxWindow), random.Next(3) == 0 ? -1 : null, random.Next(2) == 0);

        public AgentDescription Describe() => new(
            Make.Ar1([.. Gammas.Select(gamma => Make.Arm(gamma, noise: Noise))]),
            new AgentSettings
            {
                Policy = new UniformRandom(),
                Seed = 1,
                RewardWindow = TimeSpan.FromMilliseconds(Window),
                DefaultReward = DefaultReward,
                WaitForWindow = WaitForWindow,
            });
    }

    private sealed record Play(string Id, int Arm, long Due, Terms Terms)
    {
        public double? Reward { get; set; }

        public bool WasReported { get; set; }

        public double? OutcomeAt(long now) => Terms.DefaultReward is null || now >= Due ? Reward ?? Terms.DefaultReward : null;
    }

    private sealed class Game(MemoryHost host, Random random, Terms first)
    {
        private readonly List<Play> _history = [];
        private Terms _terms = first;

        public MemoryHost Host => host;

        public bool HadBacklog { get; private set; }

        public static async Task<Game> Start(int seed, int maxRecent)
        {
            var random = new Random(seed);
            var terms = Terms.Draw(random);
            var host = await MemoryHost.Create(terms.Describe(), Agents.Catalog);
            host.MaxRecent = maxRecent;
            return new Game(host, random, terms);
        }

        public async Task ActAtRandom()
        {
            var percent = random.Next(100);
            if (percent < 45 || _history.Count == 0)
                await Decide();
            else if (percent < 80)
                await Reward(_history[^(1 + random.Next(Math.Min(_history.Count, 40)))]);
            else if (percent < 90)
                host.Now += random.Next(50);
            else if (percent < 93)
                await Change();
            else if (percent < 96)
                await Checkpoint();
            else
                host.Restart();

            var unsettled = (await host.Session()).Agent.Snapshot.Unsettled;
            HadBacklog |= !unsettled.Backlog.IsEmpty;
            var mayBeProvisional = !_terms.WaitForWindow && unsettled.WaitingForWindow > 0;
            if (unsettled.Backlog.IsEmpty && !mayBeProvisional)
                await AssertExact();
            else
                await host.Run(AgentViews.State);
        }

        public async Task AssertExact()
        {
            var state = await host.State();
            Assert.Equal(_history.Count, state.Decisions);
            Assert.Equal(_history.Count(play => play.Reward is not null), state.Rewards);
            foreach (var (arm, gamma) in Gammas.Index())
            {
                var mean = 0.0;
                var variance = 1.0;
                foreach (var play in _history)
                {
                    if (play.Arm == arm && play.OutcomeAt(host.Now) is { } outcome)
                    {
                        var gain = variance / (variance + (play.Terms.Noise * play.Terms.Noise));
                        mean += gain * (outcome - mean);
                        variance *= 1 - gain;
                    }

                    mean *= gamma;
                    variance = (gamma * gamma * variance) + 1 - (gamma * gamma);
                }

                Assert.Equal(mean, state.Arms[arm].Mean, Tolerance);
                Assert.Equal(Math.Sqrt(variance), state.Arms[arm].Sd, Tolerance);
            }
        }

        private async Task Decide()
        {
            var decision = await host.Decide();
            _history.Add(new Play(decision.Id, int.Parse(decision.Arm, provider: null) - 1, host.Now + _terms.Window, _terms));
        }

        private async Task Reward(Play play)
        {
            var value = random.Next(5);
            var expected = host.Now < play.Due ? RewardStatus.Accepted : RewardStatus.Late;
            if (play.WasReported)
                expected = RewardStatus.Duplicate;

            Assert.Equal(expected, await host.Reward(play.Id, value));
            play.WasReported = true;
            if (expected == RewardStatus.Accepted)
                play.Reward = value;
        }

        private Task<AgentState> Change()
        {
            _terms = Terms.Draw(random);
            return host.Put(_terms.Describe().Checked(Agents.Catalog));
        }

        private async Task Checkpoint()
        {
            host.LosesSnapshots = random.Next(3) == 0;
            await host.Checkpoint();
            if (host.LosesSnapshots)
                host.Restart();
            host.LosesSnapshots = false;
        }
    }
}
