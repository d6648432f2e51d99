using static PsOrleans.Tests.Learner;

namespace PsOrleans.Tests;

/// <summary>What <c>contextual</c> learns of effects that were planted.</summary>
public class ContextualLearningTests
{
    private static readonly ContextualModel ThreeArms = new() { Arms = [new ContextualArm { Count = 3 }] };

    [Theory]
    [InlineData("ps", Goal.Maximize)]
    [InlineData("ps", Goal.Minimize)]
    [InlineData("ts", Goal.Maximize)]
    [InlineData("greedy", Goal.Maximize)]
    [InlineData("pucb", Goal.Minimize)]
    [InlineData("pids", Goal.Minimize)]
    public void Every_policy_finds_each_contexts_best_arm(string policy, Goal goal)
    {
        var plays = Play(policy, goal, (isBest, rng) => rng.NextBernoulli(isBest == (goal == Goal.Maximize) ? 0.7 : 0.3));
        Assert.InRange(plays.TakeLast(1_000).Count(play => play.Arm == play.Device), 850, 1_000);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(250, -1e6)]
    public void The_rewards_unit_and_offset_change_no_choice(double unit, double offset)
    {
        Func<bool, Rng, double>[] kinds =
        [
            (isBest, rng) => (isBest ? 1 : 0) + rng.NextNormal(),
            (isBest, rng) => rng.NextBernoulli(isBest ? 0.1 : 0.02),
            (isBest, rng) => rng.NextBernoulli(isBest ? 0.1 : 0.02) * Math.Exp(rng.NextNormal()),
        ];
        Assert.All(kinds, reward => Assert.Equal(
            Play("ps", Goal.Maximize, reward),
            Play("ps", Goal.Maximize, (isBest, rng) => offset + (unit * reward(isBest, rng)))));
    }

    [Theory]
    [InlineData(2.5)]
    [InlineData(-1)]
    [InlineData(0.5)]
    public void One_other_reward_after_thousands_of_clicks_leaves_the_means(double stray)
    {
        var rng = new Rng(1);
        var learner = new Learner();
        for (var step = 0; step < 8_000; step++)
        {
            learner.Play([], Arm(step % 2), step == 6_000 ? stray : rng.NextBernoulli(step % 2 == 0 ? 0.1 : 0.6));
            if (step is 6_000 or 7_999)
            {
                Assert.Equal(0.1, learner.Mean([], Arm(0)), 0.04);
                Assert.Equal(0.6, learner.Mean([], Arm(1)), 0.05);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Revenue_that_follows_zeros_or_clicks_is_learnt(double earlierChance)
    {
        var rng = new Rng(2);
        var learner = new Learner();
        for (var step = 0; step < 2_000; step++)
            learner.Play([], Arm(step % 2), rng.NextBernoulli(earlierChance));
        for (var step = 0; step < 40_000; step++)
            learner.Play([], Arm(step % 2), rng.NextBernoulli(0.02) * (step % 2 == 0 ? 100 : 300) * (0.5 + rng.NextDouble()));

        // Each arm has 400 orders, so a mean's standard error is 5%.
        Assert.Equal(2, learner.Mean([], Arm(0)), 0.5);
        Assert.Equal(6, learner.Mean([], Arm(1)), 1.5);
    }

    [Theory]
    [InlineData(false, 1, 4_000)]
    [InlineData(false, 1, 200)]
    [InlineData(true, 60, 3 * 3_600)]
    public void It_tells_which_fields_matter_how_much_and_how_fast_they_drift(bool isWallClock, double step, double halfLife)
    {
        var rng = new Rng(3);
        var learner = new Learner(isWallClock);
        var kept = Math.Pow(0.5, step / halfLife);
        var tastes = new double[6];
        FieldValue[] context = [];
        for (var play = 0; play < 30_000; play++)
        {
            foreach (ref var taste in tastes.AsSpan())
                taste = (kept * taste) + (Math.Sqrt(1 - (kept * kept)) * rng.NextNormal());
            var arm = rng.Next(2);
            var mood = rng.Next(3);
            var age = rng.NextNormal();
            context = [Text("mood", mood), FieldValue.OfNumber("age", 40 + (10 * age)), Text("noise", rng.Next(5))];
            var reward = tastes[(2 * mood) + arm] + ((arm == 0 ? 0.7 : -0.7) * age) + rng.NextNormal();
            learner.Play(context, Arm(arm), RewardStatistics.Of(reward), play * step);
        }

        var effects = learner.Believe(context, Arm(0)).FieldEffects();
        Assert.Equal([.. context.Select(value => value.Field), FieldValue.ArmField], effects.Select(effect => effect.Field));
        Assert.InRange(effects[0].Probability, 0.99, 1);
        Assert.InRange(effects[0].HalfLife ?? 0, halfLife / 3, halfLife * 3);
        Assert.InRange(effects[1].Probability, 0.99, 1);
        Assert.Equal(0.7, effects[1].Size, 0.25);
        Assert.Null(effects[1].HalfLife);
        Assert.InRange(effects[2].Probability, 0, 0.5);
        Assert.InRange(effects[2].Size, 0, 0.03);
    }

    [Theory]
    [InlineData(-0.3)]
    [InlineData(0.3)]
    public void A_slots_effect_is_learnt_apart_from_those_of_the_arms_that_mostly_sit_in_it(double gap)
    {
        double[] arms = [0, gap, 2 * gap];
        double[] slots = [0, -1, -2];
        var rng = new Rng(4);
        var learner = new Learner();
        FieldValue[] InSlot(int slot) => slot == 0 ? [] : [FieldValue.OfSlot(slot + 1)];
        for (var ranking = 0; ranking < 10_000; ranking++)
        {
            var turn = rng.NextDouble() < 0.9 ? 0 : 1 + rng.Next(2);
            for (var slot = 0; slot < 3; slot++)
            {
                var arm = (slot + turn) % 3;
                learner.Play(InSlot(slot), Arm(arm), rng.NextBernoulli(Sigmoid.Of(arms[arm] + slots[slot])));
            }
        }

        // Each arm is seen in each slot about 500 times or more, which gives these differences a standard error of 0.1.
        double Score(int slot, int arm) => MathNet.Numerics.SpecialFunctions.Logit(learner.Mean(InSlot(slot), Arm(arm)));
        Assert.All([1, 2], arm => Assert.Equal(arms[arm], Score(slot: 0, arm) - Score(slot: 0, arm: 0), 0.4));
        Assert.All([1, 2], slot => Assert.Equal(slots[slot], Score(slot, arm: 0) - Score(slot: 0, arm: 0), 0.4));
    }

    [Fact]
    public void Ids_that_never_repeat_gain_no_belief_and_are_not_explored()
    {
        var rng = new Rng(8);
        var learner = new Learner();
        for (var step = 0; step < 20_000; step++)
            learner.Play([Text("id", step)], Arm(step % 2), rng.NextBernoulli(0.01));

        // Even odds are the prior.
        var belief = learner.Believe([Text("id", "new")], Arm(0));
        Assert.Equal(0.5, belief.FieldEffects()[0].Probability, 0.01);
        Assert.InRange(belief.DurableVariance(0), 0, 1.5 * learner.Believe([], Arm(0)).DurableVariance(0));
    }

    [Fact]
    public void An_arm_never_seen_starts_from_what_its_features_say()
    {
        var rng = new Rng(5);
        var learner = new Learner();
        for (var step = 0; step < 8_000; step++)
        {
            var story = rng.Next(40);
            var interest = rng.Next(2);
            var chance = story % 2 == interest ? 0.6 : 0.1;
            learner.Play([Text("interest", interest)], Arm(story, Text("topic", story % 2)), rng.NextBernoulli(chance));
        }

        var belief = learner.Believe([Text("interest", 1)], Arm("new", Text("topic", 1)), Arm("newer", Text("topic", 0)));
        Assert.Equal(0.6, belief.Mean(0), 0.08);
        Assert.Equal(0.1, belief.Mean(1), 0.05);
    }

    [Theory]
    [InlineData(1.7e9, 1)]
    [InlineData(0, 1e307)]
    [InlineData(0, 1e-250)]
    public void A_number_of_any_size_is_learnt_from(double offset, double unit)
    {
        var rng = new Rng(6);
        var learner = new Learner();
        FieldValue[] At(double x) => [FieldValue.OfNumber("x", offset + (unit * x))];
        for (var step = 0; step < 4_000; step++)
        {
            var x = rng.NextNormal();
            learner.Play(At(x), Arm("a"), rng.NextBernoulli(Sigmoid.Of(x)));
        }

        Assert.All([-1.0, 1], x => Assert.Equal(Sigmoid.Of(x), learner.Mean(At(x), Arm("a")), 0.08));
    }

    [Fact]
    public void Listed_features_are_used_and_another_models_features_are_no_context()
    {
        var model = Make.Assumption(
            "{ model: contextual, arms: [{ features: { topic: a } }, { features: { topic: b } }, { features: { topic: a } }] }");
        Assert.Contains("""{"features":{"topic":"b"}}""", DescriptionWriter.ToJson(model));

        double[] Means(params double[] dense)
        {
            var belief = model.CreateBelief();
            belief.Present(dense);
            for (var step = 0; step < 100; step++)
                belief.Observe(step % 2, 1 - (step % 2));
            return [belief.Mean(0), belief.Mean(1), belief.Mean(2)];
        }

        Assert.InRange(Means()[2], 0.6, 1);
        double[][] features = [[0.5, 1, 2], [-1, 1, 3, 4], [-1, 0, 1, 1, 2, 3], [-1, 9, 0, 0]];
        Assert.All(features, dense => Assert.Equal(Means(), Means(dense)));
    }

    [Fact]
    public void In_YAML_a_plain_number_among_features_is_a_number()
    {
        var json = Make.Json("{ name: 7, features: { words: 540, code: 007, zip: '12', place: { xy: [-.5, 1e3] } } }");
        Assert.Equal("""{"name":"7","features":{"words":540,"code":"007","zip":"12","place":{"xy":[-0.5,1000]}}}""", json);
    }

    [Fact]
    public void Features_past_a_limit_are_refused_by_their_place()
    {
        var list = string.Join(", ", Enumerable.Repeat(1, ContextLimits.Values + 1));
        var model = Make.Assumption($"{{ model: contextual, arms: [a, {{ features: {{ v: [{list}] }} }}] }}");
        Check.Refused(() => model.Check(), "arms[1].features", "2,048");
    }

    private static List<(int Device, int Arm)> Play(string policy, Goal goal, Func<bool, Rng, double> reward)
    {
        var agent = Make.Policy(policy).CreateAgent(ThreeArms with { Goal = goal }, seed: 1);
        var rng = new Rng(7);
        var writer = new ContextWriter();
        List<(int, int)> plays = [];
        for (var step = 0; step < 2_500; step++)
        {
            var device = rng.Next(3);
            writer.Start();
            writer.Add(Text("device", device), Text("noise", rng.Next(4)));
            agent.Belief!.Present(writer.Written);
            var arm = agent.Select();
            agent.Observe(arm, reward(arm == device, rng));
            plays.Add((device, arm));
        }

        return plays;
    }
}
