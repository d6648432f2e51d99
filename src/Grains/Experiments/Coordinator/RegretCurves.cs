using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>A summary of a run's work so far, small enough to store every second whatever the experiment's size.</summary>
internal static class RegretCurves
{
    private const int MaxCells = 100;
    private const int MaxPoints = 50;

    public static RegretCurve[] Of(ShardTracker tracker) =>
    [
        .. tracker.Plan.Environments.Zip(tracker.Environments)
            .Take(MaxCells)
            .Where(each => each.Second.Merged is not null)
            .SelectMany(each => each.First.Policies.Select((_, policy) => Of(each.First, each.Second.Merged!, policy)))
            .Take(MaxCells),
    ];

    private static RegretCurve Of(EnvironmentPlan plan, Tally tally, int policy)
    {
        var count = Math.Min(plan.Layout.Points, MaxPoints);
        int[] points = [.. Enumerable.Range(1, count).Select(point => (point * plan.Layout.Points / count) - 1)];
        var values = Array.ConvertAll(
            points, point => tally.PerStep(plan.Layout.Index(policy, point, Series.DynamicRegret), plan.StepsAt(point)));
        return new RegretCurve(
            plan.Name,
            plan.PolicyName(policy),
            tally.Trials,
            Array.ConvertAll(points, plan.StepsAt),
            Array.ConvertAll(values, value => value.Mean),
            tally.Trials > 1 ? values[^1].Se : null);
    }
}
