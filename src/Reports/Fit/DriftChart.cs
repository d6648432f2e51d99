using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>An arm's rewards, and what its fitted model believes after each of them, both averaged over bins of steps.</summary>
internal static class DriftChart
{
    private const int MaxPoints = 300;

    public static Chart Of(FileAnalysis analysis, int arm, DriftFit fit, string verdict)
    {
        var terms = analysis.Terms;
        var steps = analysis.History.Steps;
        var bins = AverageInBins(fit, steps).ConvertAll(bin => (X: terms.Position(bin.Step), bin.Reward, bin.Mean));
        var over = steps > MaxPoints ? $" over {Numbers.Count(Math.Ceiling((double)steps / MaxPoints), terms.Step)}" : "";
        return terms.OverTime(
            FileSlug.Of(arm, fit.ArmSeries.Name),
            $"{fit.ArmSeries.Name}: {verdict}",
            terms.RewardLabel + over,
            [
                new Trace("observed", new Pen("#AAAAAA"), [.. bins.Select(bin => (bin.X, bin.Reward, 0.0))], Marks.Dots),
                new Trace("estimated mean", Palette.OfArm(2), [.. bins.Select(bin => (bin.X, bin.Mean, 0.0))]),
                new Trace(
                    "long-run mean",
                    Pen.Reference,
                    [(terms.Position(0), fit.Arm.Mean, 0), (terms.Position(steps - 1), fit.Arm.Mean, 0)]),
            ]);
    }

    // The average step, reward and posterior mean in each bin that has a reward.
    private static List<(double Step, double Reward, double Mean)> AverageInBins(DriftFit fit, int steps)
    {
        var belief = new Ar1Model { Arms = [fit.Arm] }.CreateBelief();
        var series = fit.ArmSeries;
        var sums = new (double Plays, double Step, double Reward, double Mean)[MaxPoints];
        for (var i = 0; i < series.Count; i++)
        {
            var plays = series.PlaysAt(i);
            belief.Advance(series.GapBefore(i));
            belief.UpdateTotal(0, (long)plays, series.Rewards[i], spread: 0);
            ref var sum = ref sums[(long)series.Steps[i] * MaxPoints / steps];
            sum.Plays += plays;
            sum.Step += plays * series.Steps[i];
            sum.Reward += plays * series.Rewards[i];
            sum.Mean += plays * belief.Mean(0);
        }

        return
        [
            .. sums.Where(sum => sum.Plays > 0)
                .Select(sum => (sum.Step / sum.Plays, sum.Reward / sum.Plays, sum.Mean / sum.Plays)),
        ];
    }
}
