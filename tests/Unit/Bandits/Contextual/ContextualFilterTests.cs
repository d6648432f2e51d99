using System.Text.Json;
using static PsOrleans.Tests.Learner;

namespace PsOrleans.Tests;

public class ContextualFilterTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 300)]
    [InlineData(1e12, 300)]
    public void It_agrees_with_a_naive_filter_on_late_and_partial_plays_at_any_time(double start, int maxAge)
    {
        var rng = new Rng(1);
        var naive = new NaiveContextual();
        var learner = new Learner();
        for (var step = 0; step < 1500; step++)
        {
            var named = new Dictionary<string, int> { ["device"] = rng.Next(3), ["country"] = rng.Next(20) };
            FieldValue[] context = [.. named.Select(value => Text(value.Key, value.Value))];
            var arm = rng.Next(3);
            learner.Now = start + step;
            Assert.Equal(naive.Mean(named, arm, learner.Now), learner.Mean(context, Arm(arm)), 5e-4);

            var click = step == 0 ? 0 : rng.NextBernoulli((named["device"] + (step / 500)) % 3 == arm ? 0.7 : 0.1);
            var count = step % 5 == 0 ? 0.3 : 1;
            var at = learner.Now - rng.Next(Math.Min(step, maxAge) + 1);
            naive.Learn(named, arm, at, click, count);
            learner.Play(context, Arm(arm), new RewardStatistics(count, click), at);
        }
    }

    [Fact]
    public void A_stored_posterior_goes_on_with_the_same_bits_and_scoring_changes_none()
    {
        static void Train(Learner learner, int from, int to, bool scores)
        {
            for (var step = from; step < to; step++)
            {
                FieldValue[] context = [Text("device", step % 3), FieldValue.OfNumber("age", step * step % 71)];
                var arm = Arm(step % 4, FieldValue.OfNumber("words", step % 13));
                if (scores)
                    learner.Believe([.. context, Text("new", step)], arm, Arm("other")).Variance(1);
                learner.Play(context, arm, step % 7 * 1.5);
            }
        }

        var whole = new Learner();
        Train(whole, 0, 400, scores: false);

        var first = new Learner();
        Train(first, 0, 200, scores: true);
        var second = new Learner
        {
            State = JsonSerializer.Deserialize<double[]>(JsonSerializer.Serialize(first.State))!,
            Parts = new(first.Parts.ToDictionary(part => part.Key, part => part.Value.ToArray())),
            Now = first.Now,
        };
        Train(second, 200, 400, scores: true);
        Assert.Equal(whole.Bits, second.Bits);
    }

    [Theory]
    [InlineData(2_500, 41)]
    [InlineData(100, 70)]
    [InlineData(1e6, 999_000)]
    [InlineData(1e9, 2e7)]
    public void A_total_of_clicks_gives_about_the_Beta_posterior(double count, double clicks)
    {
        var learner = new Learner();
        learner.Play([], Arm("a"), RewardStatistics.OfTotal(count, clicks, null), at: 0);

        var belief = learner.Believe([], Arm("a"));
        var beta = new MathNet.Numerics.Distributions.Beta(clicks + 1, count - clicks + 1);
        Assert.Equal(beta.Mean, belief.Mean(0), beta.StdDev);
        Assert.InRange(Math.Sqrt(belief.Variance(0)) / beta.StdDev, 0.8, 1.5);
    }

    [Theory]
    [InlineData(null, 0.0164, 0.03, 0.01)]
    [InlineData(20.0, 2, 3, 1.5)]
    [InlineData(30.0, 200, 180, 260)]
    public void Totals_of_several_arms_give_each_its_own_mean(double? sd, double first, double second, double third)
    {
        const double Count = 100_000;
        double[] means = [first, second, third];
        var learner = new Learner();
        for (var day = 0; day < 3; day++)
        {
            foreach (var (arm, mean) in means.Index())
                learner.Play([], Arm(arm), new RewardStatistics(Count, mean, Count * (sd * sd ?? mean * (1 - mean))), day);
        }

        learner.Now = 2;
        foreach (var (arm, mean) in means.Index())
            Assert.Equal(mean, learner.Mean([], Arm(arm)), 0.05 * (means.Max() - means.Min()));
    }

    [Theory]
    [InlineData(0.02, 1, 50)]
    [InlineData(0.02, 1, 2_000)]
    [InlineData(0.3, 1, 2_000)]
    [InlineData(0.05, 30, 500)]
    public void Defaults_that_are_revised_later_give_the_rewards_means(double chance, int maxAmount, int delay)
    {
        const int Plays = 20_000;
        var rng = new Rng(2);
        var rewards = new double[Plays];
        var learner = new Learner();
        for (var step = 0; step < Plays; step++)
        {
            rewards[step] = rng.NextBernoulli(chance * (1 + (step % 2))) * (1 + rng.Next(maxAmount));
            learner.Play([], Arm(step % 2), 0);
            if (step - delay is >= 0 and var old)
                learner.Revise([], Arm(old % 2), earlier: 0, rewards[old], at: old);
        }

        // The rarest rewards number 200, which gives a standard error of 7%.
        double[] means = [chance * (1 + maxAmount) / 2, chance * (1 + maxAmount)];
        Assert.All([0, 1], arm => Assert.Equal(means[arm], learner.Mean([], Arm(arm)), 0.25 * means[arm]));

        // With no more defaults to balance them, the rest of the revisions must not run away.
        for (var old = Plays - delay; old < Plays; old++)
            learner.Revise([], Arm(old % 2), earlier: 0, rewards[old], at: old);
        Assert.InRange(learner.Mean([], Arm(0)), 0.75 * means[0], Math.Min(2.5 * means[0], learner.Mean([], Arm(1))));
    }

    [Fact]
    public void No_numbers_rewards_counts_or_times_make_a_belief_that_is_not_finite()
    {
        double[] numbers = [0, -0.0, 5e-324, 1e-300, -1, 1, 1.7e9, 1.7e9 + 1, 1e308, -1e308, double.MaxValue, double.MinValue];
        double[] rewards = [0, 1, 5e-324, 1e-200, 0.3, 0.1 + 0.2, -35, 1e12, -1e12, 1e12 - 0.001];
        double[] counts = [1, 1, 1, 1e-8, 0.4, 2, 1e9];
        double[] times = [0, 1, 1000, 1e12];
        for (var seed = 0; seed < 400; seed++)
        {
            var rng = new Rng(seed);
            var variety = 1 + (seed % 5);
            double Any(double[] values) => values[((seed / 5) + (7 * rng.Next(variety))) % values.Length];
            var learner = new Learner(isWallClock: seed % 2 == 0);
            for (var step = 0; step < 40; step++)
            {
                var repeated = FieldValue.OfNumber("x", Any(numbers));
                FieldValue[] slot = seed % 3 == 0 && step % 2 == 0 ? [FieldValue.OfSlot(2 + rng.Next(6))] : [];
                FieldValue[] context = [repeated, repeated, Text("x", 1), Text("x", 1), .. slot];
                var arm = Arm(rng.Next(2), FieldValue.OfNumber("x", Any(numbers)));
                var count = counts[rng.Next(counts.Length)];
                var spread = count > 1 ? count * Math.Pow(Any(rewards), 2) : 0;
                if (step % 4 == 3)
                    learner.Revise(context, arm, Any(rewards), Any(rewards), Any(times));
                else
                    learner.Play(context, arm, new RewardStatistics(count, Any(rewards), spread, Any(times)), Any(times));

                learner.Now = Any(times);
                var belief = learner.Believe(context, arm);
                double[] read = [belief.Mean(0), belief.Variance(0), belief.DurableVariance(0), belief.NoiseVariance(0)];
                double[] all = [.. learner.State, .. read];
                Assert.True(all.All(double.IsFinite), $"Seed {seed}, step {step}: {string.Join(" ", all)}");
                Assert.All(read[1..], variance => Assert.True(variance >= 0));
            }
        }
    }

    [Fact]
    public void Memory_starts_small_stays_bounded_and_keeps_the_weights_that_matter()
    {
        var rng = new Rng(3);
        var learner = new Learner();
        void Train(int plays, Func<FieldValue[]> others)
        {
            for (var play = 0; play < plays; play++)
            {
                var device = rng.Next(2);
                var arm = rng.Next(2);
                learner.Play([Text("device", device), .. others()], Arm(arm), rng.NextBernoulli(device == arm ? 0.7 : 0.2));
            }
        }

        Train(4_000, () => []);
        Assert.InRange(sizeof(long) * learner.Bits.Length, 0, 4_000);

        // The flood names no device, so nothing that was learnt of devices is used meanwhile.
        var id = 0;
        for (var play = 0; play < 2_000; play++)
        {
            var ids = Enumerable.Range(0, 15).Select(field => Text($"id{field}", id++));
            var newFields = Enumerable.Range(0, 15).Select(_ => FieldValue.OfNumber($"n{id++}", 1));
            learner.Play([.. ids, .. newFields], Arm(rng.Next(2)), rng.NextBernoulli(0.45));
        }

        Assert.InRange(sizeof(long) * learner.Bits.Length, 8e6, 12e6);
        Assert.Equal(0.7, learner.Mean([Text("device", 1)], Arm(1)), 0.1);
        Assert.Equal(0.2, learner.Mean([Text("device", 1)], Arm(0)), 0.1);

        // Two context terms by two arm terms, each with a weight and a group.
        learner.Changed.Clear();
        Train(1, () => []);
        Assert.InRange(learner.Changed.Count, 1, 8);
    }
}
