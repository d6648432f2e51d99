using System.Collections.ObjectModel;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>Reads one environment's cells and comparisons out of its tally.</summary>
internal sealed class TallyReader(EnvironmentPlan plan, Tally tally)
{
    private readonly TallyLayout _layout = plan.Layout;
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
        if (environment != plan.Name)
            return null;

        var names = plan.Policies.Select(each => each.DisplayName).ToList();
        var first = names.IndexOf(policy);
        var second = names.IndexOf(against);
        return first >= 0 && second >= 0 ? Compare(first, second) : null;
    }

    private Comparison Compare(int policy, int against)
    {
        var pair = _layout.Pair(later: Math.Max(policy, against), earlier: Math.Min(policy, against));
        var gap = policy == against ? default : tally.PerStep(pair, plan.Horizon);

        // Subtracting from 0 never gives −0, which negation would.
        var mean = policy > against ? gap.Mean : 0 - gap.Mean;
        return new Comparison(plan.Name, plan.PolicyName(policy), plan.PolicyName(against), mean, gap.Se);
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
            Reward = plan.Measures(Measure.Reward) ? Figure("reward", Series.Reward) : null,
            Regret = plan.Measures(Measure.Regret)
                ? new Regret(
                    plan.MeasuresHindsight ? Figure("regret.hindsight", Series.HindsightRegret) : null,
                    _foresightGap is { } gap ? Figure("regret.foresight", Series.DynamicRegret, less: gap) : null,
                    Figure("regret.dynamic", Series.DynamicRegret))
                : null,
            Exploration = plan.MeasuresExploration ? Figure("exploration", Series.Exploration) : null,
            Share = _arms.Count > 0
                ? _arms.Index().ToDictionary(arm => arm.Item, arm => Figure("share", Series.Plays + arm.Index, arm.Item))
                : null,
            Curves = curves,
        };

        // Returns the figure at the horizon, and adds its curve if one was kept.
        Estimate Figure(string measure, Series series, string? arm = null, Estimate less = default)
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
