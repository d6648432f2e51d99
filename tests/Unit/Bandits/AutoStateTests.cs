using MathNet.Numerics.LinearAlgebra;

namespace PsOrleans.Tests;

/// <summary>The states of <c>auto</c>, as a server updates and reads them.</summary>
public class AutoStateTests
{
    private static readonly FilterGrid Grid = FilterGrid.For(default);

    [Fact]
    public void An_arm_takes_at_most_6_kB() => Assert.InRange(AutoArm.Size * sizeof(double), 1, 6000);

    // Servers store these arrays, so a change of either size needs a conversion.
    [Fact]
    public void The_layout_is_the_stored_one()
    {
        Assert.Equal(297, AutoArm.Size);
        Assert.Equal(143, AutoShared.Size);
    }

    [Fact]
    public void Each_filter_is_a_textbook_Kalman_filter_that_drops_its_covariance_with_the_shared_level()
    {
        var rng = new Rng(1);
        var plays = Enumerable.Range(0, 200)
            .Select(step => (Arm: rng.Next(3), Reward: Math.Sin(step / 9.0) + rng.NextNormal()))
            .ToList();
        var states = new States(arms: 3);
        foreach (var (step, play) in plays.Index())
            states.Update(play.Arm, step, RewardStatistics.Of(play.Reward));

        var last = plays[^1].Arm;
        for (var hypothesis = 0; hypothesis < FilterGrid.Speeds * FilterGrid.Drifts; hypothesis++)
        {
            var (group, lane) = Math.DivRem(hypothesis, 4);
            var (speed, drifts) = Math.DivRem(group, FilterGrid.DriftGroups);
            var (mean, covariance) = NaiveFilter(
                plays, Grid.StepVariance[speed], Grid.Gamma[drifts][lane], Grid.Variance[drifts][lane]);
            var own = AutoArm.Over(states.Arms[last]).Filters[group];
            var offset = 1 + (2 * last);
            Assert.Equal(mean[0], AutoShared.Over(states.Shared).Filters[group].Level[lane], 1e-8);
            Assert.Equal(mean[offset], own.Offset[lane], 1e-8);
            Assert.Equal(mean[offset + 1], own.Deviation[lane], 1e-8);
            Assert.Equal(covariance[offset, offset], own.OffsetVariance[lane], 1e-8);
            Assert.Equal(covariance[offset, offset + 1], own.Covariance[lane], 1e-8);
            Assert.Equal(covariance[offset + 1, offset + 1], own.DeviationVariance[lane], 1e-8);
        }
    }

    [Theory]
    [InlineData(60)]
    [InlineData(1.0 / 20_000)]
    public void The_unit_of_time_changes_nothing(double secondsPerStep)
    {
        var inSteps = Trained(timePerStep: 1).Read(time: 3050);
        var inSeconds = Trained(secondsPerStep).Read(3050 * secondsPerStep);
        for (var arm = 0; arm < 3; arm++)
        {
            Assert.Equal(inSteps.Mean(arm), inSeconds.Mean(arm), 1e-6);
            Assert.Equal(1, inSeconds.Variance(arm) / inSteps.Variance(arm), 1e-6);
            Assert.Equal(1, inSeconds.HalfLife(arm)!.Value / secondsPerStep / inSteps.HalfLife(arm)!.Value, 1e-6);
        }
    }

    [Fact]
    public void Reading_changes_nothing_and_an_update_changes_one_arm()
    {
        var states = Trained(timePerStep: 1);
        var before = states.Arms.Append(states.Shared).Select(state => state.ToArray()).ToList();
        var belief = states.Read(time: 5000);
        belief.DrawDurable(new Rng(1), new double[3]);
        Assert.True(belief.Variance(0) > 0);
        Assert.Equal(before, states.Arms.Append(states.Shared));

        states.Update(arm: 2, time: 5000, RewardStatistics.Of(1));
        Assert.Equal(before[..2], states.Arms[..2]);
        Assert.NotEqual(before[2], states.Arms[2]);
    }

    [Fact]
    public void Arms_may_come_and_go()
    {
        var states = Trained(timePerStep: 1);
        var belief = new AutoBelief(arms: 2, Grid);
        belief.Load(states.Shared, [null, states.Arms[2]], time: 3000);
        Assert.Equal(states.Read(time: 3000).Mean(2), belief.Mean(1));
        Assert.True(belief.Variance(0) > 10 * belief.Variance(1));
    }

    [Fact]
    public void Fractions_of_plays_add_up_to_whole_ones()
    {
        var states = new States(arms: 1);
        for (var step = 0; step < 20_000; step++)
            states.Update(0, step, step % 200 == 100 ? RewardStatistics.Of(1) : new RewardStatistics(Count: 0.25, Mean: 0));

        const double Plays = 100 + (19_900 * 0.25);
        var binomialSd = Math.Sqrt(100 * (1 - (100 / Plays))) / Plays;
        var belief = states.Read(time: 20_000);
        Assert.Equal(100 / Plays, belief.Mean(0), binomialSd);
        Assert.InRange(Math.Sqrt(belief.Variance(0)) / binomialSd, 0.8, 2);
    }

    [Fact]
    public void The_normals_of_a_component_are_what_a_draw_comes_from()
    {
        var belief = Trained(timePerStep: 1).Read(time: 3000);
        var means = new double[3];
        var sds = new double[3];
        var draws = new double[3];
        var rng = new Rng(5);
        Assert.True(belief.TryGetNormals(rng, durable: true, means, sds));
        belief.DrawDurable(new Rng(5), draws);
        Assert.Equal(means.Zip(sds, (mean, sd) => mean + (sd * rng.NextNormal())), draws);
    }

    [Fact]
    public void Thompson_draws_average_to_the_mixtures_mean()
    {
        var belief = Trained(timePerStep: 1).Read(time: 3010);
        var rng = new Rng(1);
        var draws = new double[3];
        var moments = new RunningMoments[3];
        for (var sample = 0; sample < 50_000; sample++)
        {
            belief.Draw(rng, draws);
            for (var arm = 0; arm < 3; arm++)
                moments[arm] = moments[arm].Add(draws[arm]);
        }

        for (var arm = 0; arm < 3; arm++)
            Assert.Equal(belief.Mean(arm), moments[arm].Mean, 4.5 * Math.Sqrt(moments[arm].Spread) / moments[arm].Count);
    }

    [Fact]
    public void No_mix_of_sizes_counts_and_times_gives_a_number_that_is_not_finite()
    {
        var rng = new Rng(1);
        double Size(int low, int high) => Math.Pow(10, low + rng.Next(high - low + 1));
        var draws = new double[3];
        for (var history = 0; history < 1000; history++)
        {
            var states = new States(arms: 3);
            var time = 0.0;
            for (var update = 0; update < 60; update++)
            {
                time += rng.Next(2) * Size(-6, 9);
                var mean = (rng.Next(3) - 1) * Size(-6, 12);
                var count = rng.Next(2) == 0 ? 1 : Size(-6, 12);
                var spread = count > 1 ? rng.Next(2) * count * Size(-12, 24) : 0;
                states.Update(rng.Next(3), time, new RewardStatistics(count, mean, spread, rng.Next(2) * Size(-6, 9)));

                var belief = states.Read(time + (rng.Next(2) * Size(-6, 9)));
                for (var arm = 0; arm < 3; arm++)
                {
                    var sds = Math.Sqrt(belief.Variance(arm)) + Math.Sqrt(belief.DurableVariance(arm));
                    Assert.True(double.IsFinite(belief.Mean(arm) + sds + belief.Lifetime(arm)), $"{history} {update}");
                }

                belief.DrawScores(rng, draws, durable: update % 2 == 0);
                Assert.True(double.IsFinite(draws.Sum() + belief.ExplorationRate), $"{history} {update}");
            }
        }
    }

    private static States Trained(double timePerStep)
    {
        var states = new States(arms: 3);
        var rng = new Rng(1);
        for (var step = 0; step < 3000; step++)
        {
            var arm = rng.Next(3);
            states.Update(arm, step * timePerStep, RewardStatistics.Of(Math.Sin((step / 50.0) + (2 * arm)) + rng.NextNormal()));
        }

        return states;
    }

    /// <summary>The state is the shared level, and then each arm's offset and deviation. It drifts at every step.</summary>
    private static (Vector<double> Mean, Matrix<double> Covariance) NaiveFilter(
        List<(int Arm, double Reward)> plays, double levelStep, double gamma, double variance)
    {
        const int Size = 7;
        static bool IsDeviation(int index) => index > 0 && index % 2 == 0;
        var transition = Matrix<double>.Build.Diagonal(Size, Size, index => IsDeviation(index) ? gamma : 1);
        var drift = Matrix<double>.Build.Diagonal(
            Size, Size, index => index == 0 ? levelStep : IsDeviation(index) ? variance * (1 - (gamma * gamma)) : 0);
        var mean = Vector<double>.Build.Dense(Size);
        var covariance = Matrix<double>.Build.DenseDiagonal(Size, Size, index => IsDeviation(index) ? variance : 0);
        var played = new HashSet<int>();
        foreach (var (arm, reward) in plays)
        {
            if (played.Count > 0)
            {
                mean = transition * mean;
                covariance = (transition * covariance * transition) + drift;
            }

            var offset = 1 + (2 * arm);
            if (played.Add(arm))
            {
                // Under a flat prior, offset = reward − level − deviation − noise.
                mean[offset] = reward - mean[0];
                covariance[offset, offset] = covariance[0, 0] + variance + 1;
                covariance[offset, offset + 1] = -variance;
                covariance[offset + 1, offset] = -variance;
                continue;
            }

            var design = Vector<double>.Build.Dense(Size, index => index == 0 || index == offset || index == offset + 1 ? 1 : 0);
            var withReward = covariance * design;
            var gain = withReward / ((design * withReward) + 1);
            mean += gain * (reward - (design * mean));
            covariance = (covariance - gain.OuterProduct(withReward))
                .MapIndexed((row, column, value) => (row == 0) == (column == 0) ? value : 0);
        }

        return (mean, covariance);
    }

    private sealed class States(int arms)
    {
        public double[] Shared { get; } = new double[AutoShared.Size];

        public double[][] Arms { get; } = [.. Enumerable.Range(0, arms).Select(_ => new double[AutoArm.Size])];

        public void Update(int arm, double time, RewardStatistics rewards) =>
            AutoFilter.Default.Update(Arms[arm], Shared, time, rewards);

        public AutoBelief Read(double time)
        {
            var belief = new AutoBelief(arms, Grid);
            belief.Load(Shared, Arms, time);
            return belief;
        }
    }
}
