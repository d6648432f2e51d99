using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

public class ContextualAgentTests
{
    private static readonly string[] Arms = ["video", "list"];

    [Theory]
    [InlineData(Goal.Maximize, "video", "list")]
    [InlineData(Goal.Minimize, "list", "video")]
    public void It_learns_each_contexts_arm_from_rewards_that_come_in_any_order(Goal goal, string onPhone, string onDesktop)
    {
        var agent = new ContextualAgent(model: new ContextualModel { Goal = goal }, seed: 1);
        var rng = new Rng(1);
        List<(ContextualDecision Decision, double Reward)> waiting = [];
        for (var step = 0; step < 2000; step++)
        {
            var isPhone = rng.Next(2) == 0;
            var decision = agent.Decide(new { Device = isPhone ? "phone" : "desktop" }, Arms);
            waiting.Add((decision, rng.NextBernoulli(isPhone == (decision.Arm == "video") ? 0.6 : 0.2)));
            if (waiting.Count < 50)
                continue;
            var due = waiting[rng.Next(waiting.Count)];
            waiting.Remove(due);
            agent.Observe(due.Decision, due.Reward);
        }

        // A JsonObject is the same context as an object of the program's.
        foreach (var (device, arm) in new[] { ("phone", onPhone), ("desktop", onDesktop) })
        {
            var context = new JsonObject { ["device"] = device };
            Assert.InRange(Enumerable.Range(0, 100).Count(_ => agent.Decide(context, Arms).Arm == arm), 90, 100);
            Assert.Equal(goal == Goal.Maximize ? 0.6 : 0.2, agent.Predict(context, Arms)[arm].Mean, 0.1);
        }
    }

    [Fact]
    public void It_holds_the_belief_that_a_table_of_the_same_plays_gives()
    {
        var rng = new Rng(2);
        var contexts = Enumerable.Range(0, 200).Select(_ => new JsonObject { ["age"] = rng.Next(80) }).ToList();
        var table = ContextTable.Encode(Arms, contexts, features: null);
        var offers = new OfferWriter(Arms);
        var belief = new ContextualModel { Arms = [new() { Name = "video" }, new() { Name = "list" }] }.CreateBelief();
        var agent = new ContextualAgent(seed: 1);
        for (var row = 0; row < contexts.Count; row++)
        {
            var decision = agent.Decide(contexts[row], Arms);
            var reward = rng.NextNormal();
            agent.Observe(decision, reward);
            belief.Present(offers.Write(table[row], [0, 1]));
            belief.Observe(Array.IndexOf(Arms, decision.Arm), reward);
            belief.Advance();
        }

        Assert.Equal([belief.Mean(0), belief.Mean(1)], agent.Predict(contexts[^1], Arms).Values.Select(arm => arm.Mean));
    }

    [Fact]
    public void An_arm_never_seen_starts_from_its_features_given_or_listed()
    {
        var listed = new ContextualArm { Name = "listed", Features = new JsonObject { ["topic"] = "sport" } };
        var agent = new ContextualAgent(model: new ContextualModel { Arms = [listed] }, seed: 1);
        var rng = new Rng(3);
        static Dictionary<string, object> Topic(string arm, string topic) => new() { [arm] = new { topic } };
        for (var play = 0; play < 1000; play++)
        {
            var isSport = rng.Next(2) == 0;
            agent.Observe(null, $"{play}", rng.NextBernoulli(isSport ? 0.7 : 0.1), Topic($"{play}", isSport ? "sport" : "art"));
        }

        var predicted = agent.Predict(null, ["listed", "new"], Topic("new", "art"));
        Assert.Equal(0.7, predicted["listed"].Mean, 0.12);
        Assert.Equal(0.1, predicted["new"].Mean, 0.12);
        Assert.Equal("listed", agent.Decide(null).Arm);
    }

    [Fact]
    public void A_ranking_learns_the_slots_effect_apart_from_the_arms()
    {
        Dictionary<string, double> rates = new() { ["a"] = 0.2, ["b"] = 0.6, ["c"] = 0.4 };
        var agent = new ContextualAgent(seed: 1);
        var rng = new Rng(4);
        for (var request = 0; request < 1500; request++)
        {
            foreach (var decision in agent.Rank(null, count: 3, [.. rates.Keys]))
                agent.Observe(decision, rng.NextBernoulli(rates[decision.Arm] / decision.Slot));
        }

        var ranking = agent.Rank(null, count: 5, [.. rates.Keys]);
        Assert.Equal([("b", 1), ("c", 2), ("a", 3)], ranking.Select(decision => (decision.Arm, decision.Slot)));
        Assert.Equal(1, ranking[^1].Probability);

        // In the third slot, where it nearly always stands, a earns 0.07.
        Assert.InRange(agent.Predict(null, ["a"])["a"].Mean, 0.12, 0.4);
    }

    [Fact]
    public void A_decisions_probability_is_that_of_its_arm()
    {
        // The inverse of a right probability averages the number of arms.
        var agent = new ContextualAgent(new ThompsonSampling(), seed: 1);
        foreach (var (arm, reward) in new[] { ("video", 1), ("list", 0), ("video", 1), ("list", 0) })
            agent.Observe(null, arm, reward);
        var decisions = Enumerable.Range(0, 3000).Select(_ => agent.Decide(null, Arms)).ToList();
        Check.Near(2, Estimate.Of(decisions.Select(decision => 1 / decision.Probability)));
        Assert.True(decisions.First(decision => decision.Arm == "video").Probability > 0.5);
    }

    [Fact]
    public void Mistakes_are_named_and_change_nothing()
    {
        var agent = new ContextualAgent(seed: 1);
        Check.Refused(() => agent.Decide(null), "arms", "none");
        Check.Refused(() => agent.Decide(null, ["a", "a"]), "two arms");
        Check.Refused(() => agent.Decide("phone", Arms), "context", "not an object");
        Check.Refused(() => agent.Decide(new { age = double.NaN }, Arms), "context", "finite");
        Check.Refused(() => agent.Decide(null, Arms, new { topic = "sport" }), "features", "under its name");
        Check.Refused(() => agent.Rank(null, count: 0, Arms), "count");
        Check.Refused(() => _ = new ContextualAgent(new PredictiveUcb { Bonus = -1 }), "bonus");

        var decision = agent.Decide(null, Arms);
        Assert.Equal(new ContextualAgent(seed: 1).Decide(null, Arms).Arm, decision.Arm);
        Assert.Throws<ArgumentOutOfRangeException>(() => agent.Observe(decision, double.NaN));
        Assert.Throws<ArgumentException>(() => new ContextualAgent().Observe(decision, 1));
        agent.Observe(decision, 1);
        Assert.Throws<ArgumentException>(() => agent.Observe(decision, 1));
    }
}
