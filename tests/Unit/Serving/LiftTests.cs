using System.Text.RegularExpressions;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

public sealed class LiftTests
{
    // Traffic moves to the treatment while the rate of both rises, so the plain difference of their averages is far from 0.
    [Fact]
    public void Intervals_of_equal_arms_hold_0_at_all_times_when_traffic_and_rates_move_together()
    {
        const int Tests = 400, Decisions = 10_000;
        var missed = 0;
        for (var seed = 0; seed < Tests; seed++)
        {
            var random = new Random(seed);
            var estimator = new LiftEstimator();
            var treatment = new RecentMean();
            var baseline = new RecentMean();
            var hasMissed = false;
            for (var step = 0; step < Decisions; step++)
            {
                var progress = (double)step / Decisions;
                var share = 0.05 + (0.9 * progress);
                var isTreated = random.NextDouble() < share;
                var outcome = random.NextDouble() < 0.02 + (0.2 * progress) ? 1 : 0;
                var chosen = isTreated ? treatment : baseline;
                estimator.Add(treatment, baseline, chosen, isTreated ? share : 1 - share, outcome);
                chosen.Add(outcome);
                hasMissed |= estimator.Estimate() is { Low: > 0 } or { High: < 0 };
            }

            Assert.NotNull(estimator.Estimate());
            missed += hasMissed ? 1 : 0;
        }

        Assert.InRange(missed, 0, Tests / 20);
    }

    [Fact]
    public async Task A_true_lift_is_found_and_put_into_words()
    {
        var settings = new AgentSettings { Holdout = 0.2, MinProbability = 0.05 };
        var test = await ConversionTest.Start(settings, ConversionTest.Moving(0.1, 4000), relativeLift: 0.5, seed: 1);
        var results = await test.Send(20_000);

        var lift = results.Arms[1].Lift!;
        Assert.InRange(test.TrueLift, lift.Low, lift.High);
        Assert.InRange(test.TrueGain, results.Holdout!.Lift!.Low, results.Holdout.Lift.High);
        Assert.True(lift.Low > 0);
        Assert.Null(results.Arms[0].Lift);
        Assert.Equal("trial", results.Leader);
        Assert.Empty(results.Warnings);
        var stated = Regex.Match(results.Conclusion, @"trial earns (\S+) points more than control").Groups[1].Value;
        Assert.Equal(100 * lift.Mean, double.Parse(stated, provider: null), 0.05);
        Assert.Contains("more than the holdout", results.Conclusion);
    }

    [Fact]
    public async Task Without_a_floor_or_a_holdout_a_starved_control_gets_a_warning_and_no_interval()
    {
        var test = await ConversionTest.Start(new AgentSettings { Policy = new Greedy() }, _ => 0.1, relativeLift: 3, seed: 1);
        var results = await test.Send(100_000);
        Assert.Null(results.Arms[1].Lift);
        Assert.Contains("minProbability", results.Warnings.Single(warning => warning.Code == "lowTraffic").Detail);
    }

    [Fact]
    public void An_assignment_knows_which_arms_were_absent_or_unlikely()
    {
        int[] armIds = [1, 2, 4, 5, 9, 10];
        var assignment = Assignment.Of(armIds, offered: [0, 3, 4], [0.5, 0, 0, 0.0001, 0.4999, 0], 0, 0, false);
        Assert.Equal([2, 4, 10], armIds.Where(assignment.IsAbsent));
        Assert.Equal([5], armIds.Where(assignment.IsUnlikely));
    }
}
