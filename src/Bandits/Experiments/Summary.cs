using System.Collections.ObjectModel;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>Reads one environment's cells and comparisons out of its tally.</summary>
internal sealed class Summary(EnvironmentPlan plan, Tally tally)
{
    private readonly Layout _layout = plan.Layout;
    private readonly long[] _steps = [.. Enumerable.Range(0, plan.Layout.Points).Select(plan.StepsAt)];
    private readonly Estimate? _foresightGap = plan.Measures(Measure.Regret) ? plan.Model.ForesightGap() : null;
    private readonly IReadOnlyList<string> _arms = plan.Measures(Measure.Exploration) ? plan.Model.ArmNames() : [];

    private int Last => _layout.Points - 1;

    public IEnumerable<Cell> Cells() => Enumerable.Range(0, plan.Policies.Count).Select(Cell);

    public IEnumerable<Comparison> Comparisons()
    {
        var policies = Enumerable.Range(0, plan.Policies.Count);
        var best = policies.MaxBy(policy => plan.Model.Goal.Sign() * At(policy, Last, Series.Reward).Mean);
        return policies.Where(policy => policy != best).Select(policy => Compare(policy, best));
    }

    /// <summary>One policy against another, or null if this is another environment or has no such policies.</summary>
    public Comparison? Compare(string environment, string policy, string against)
    {
        var names = Enumerable.Range(0, environment == plan.Name ? plan.Policies.Count : 0).Select(plan.PolicyName).ToList();
        return (names.IndexOf(policy), names.IndexOf(against)) is ( >= 0 and var first, >= 0 and var second)
            ? Compare(first, second)
            : null;
    }

    private Comparison Compare(int policy, int against)
    {
        var gap =
            policy == against
                ? default
                : tally.PerStep(_layout.Pair(Math.Max(policy, against), Math.Min(policy, against)), plan.Horizon);
        return new Comparison(
            plan.Name,
            plan.PolicyName(policy),
            plan.PolicyName(against),
            policy > against ? gap.Mean : 0 - gap.Mean,
            gap.Se);
    }

    private Cell Cell(int policy)
    {
        List<Curve> curves = [];
        return new Cell
        {
            Environment = plan.Name,
            Policy = plan.PolicyName(policy),
            Goal = plan.Model.Goal,
            Horizon = plan.Horizon,
            Trials = tally.Trials,
            Sweep = plan.Model.Swept ?? ReadOnlyDictionary<string, JsonNode?>.Empty,
            PolicySweep = plan.Policies[policy].Sweep,
            Parameters = DescriptionWriter.Parameters(plan.Policies[policy]),
            Reward = plan.Measures(Measure.Reward) ? Trace("reward", Series.Reward) : null,
            Regret = plan.Measures(Measure.Regret)
                ? new Regret(
                    plan.MeasuresHindsight ? Trace("regret.hindsight", Series.HindsightRegret) : null,
                    _foresightGap is { } gap ? Trace("regret.foresight", Series.DynamicRegret, less: gap) : null,
                    Trace("regret.dynamic", Series.DynamicRegret))
                : null,
            Exploration = plan.MeasuresExploration ? Trace("exploration", Series.Exploration) : null,
            Share = _arms.Count > 0
                ? _arms.Index().ToDictionary(arm => arm.Item, arm => Trace("share", Series.Plays + arm.Index, arm.Item))
                : null,
            Curves = curves,
        };

        // Returns the figure at the horizon, and adds its curve if one was kept.
        Estimate Trace(string measure, Series series, string? arm = null, Estimate less = default)
        {
            if ((int)series < _layout.SeriesAt(0))
                curves.Add(new Curve(measure, arm, _steps, [.. Enumerable.Range(0, _layout.Points).Select(Value)]));
            return Value(Last);

            Estimate Value(int point)
            {
                var (mean, se) = At(policy, point, series);
                return new Estimate(mean - less.Mean, double.Hypot(se, less.Se));
            }
        }
    }

    private Estimate At(int policy, int point, Series series) =>
        tally.PerStep(_layout.Index(policy, point, series), _steps[point]);
}
