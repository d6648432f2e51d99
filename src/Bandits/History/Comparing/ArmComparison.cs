using MathNet.Numerics.Distributions;

namespace PsOrleans.Bandits;

/// <summary>Which arm of a history is the best, and whether that changed. docs/reference/analysis.md gives the method.</summary>
internal sealed class ArmComparison
{
    // With more changes than this, no arm is said to have taken over.
    private const int MaxLastingChanges = 2;

    // Changes are placed at the start of one of at most this many runs of periods.
    private const double MaxSpans = 128;

    // An arm that is not a contender may still beat the top arm. It then becomes the top arm, at most this many times.
    private const int MaxOvertakings = 4;

    private const double Significance = 0.05;

    private readonly int[] _spans;
    private readonly int[] _contenders;

    // For each contender, its comparison with each one before it.
    private readonly PairedArms[][] _pairs;

    /// <summary>Compares the arms of a history that has at least one reward.</summary>
    public ArmComparison(RewardHistory history, Goal goal)
    {
        Goal = goal;
        Totals = new PeriodTotals(history, PeriodCuts.Of(history));
        _spans = PeriodCuts.Even(Totals.Count, Totals.Count / MaxSpans);
        _contenders = Contenders.Of(Totals, goal);
        _pairs = [.. _contenders.Select((arm, index) => Array.ConvertAll(_contenders[..index], other => Pair(arm, other)))];

        var spans = _spans.Length - 1;
        Overall = Rank(0, spans);
        int[] cuts = [0, .. LeadChanges.Find(spans, _pairs, goal), spans];
        var topArms = cuts.Zip(cuts[1..], TopContender).ToList();
        bool IsBoundary(int index) => index == 0 || index == topArms.Count || topArms[index] != topArms[index - 1];
        cuts = [.. cuts.Where((_, index) => IsBoundary(index))];
        Regimes = cuts.Length == 2 ? [Overall] : [.. cuts.Zip(cuts[1..], Rank)];
        var widest = Overall.Rivals.Max(rival => rival.Lead?.InHalfWidths);
        ShowsDifference = Regimes.Count > 1 || Overall.IsClear || (widest is not null && widest > BonferroniHalfWidths);
    }

    public Goal Goal { get; }

    public PeriodTotals Totals { get; }

    public RewardHistory History => Totals.History;

    public ArmLeaderboard Overall { get; }

    /// <summary>The times between the changes of the best arm, oldest first. With no change, that is the whole history.</summary>
    public IReadOnlyList<ArmLeaderboard> Regimes { get; }

    /// <summary>Whether the best arm changed so often that the latest one is unlikely to stay.</summary>
    public bool KeepsChanging => Regimes.Count - 1 > MaxLastingChanges;

    /// <summary>Whether the arm that is best overall lost its lead just once, and took it back.</summary>
    public bool LeaderReturned =>
        Regimes is [var first, _, var last] && first.TopArm == last.TopArm && last.TopArm == Overall.TopArm;

    /// <summary>The leaderboard to act on: the one since the last change, if a new arm took over then.</summary>
    public ArmLeaderboard Current => KeepsChanging || LeaderReturned ? Overall : Regimes[^1];

    /// <summary>The best arm's name, or null if the data cannot tell.</summary>
    public string? Leader => Current.IsClear ? History.Arms[Current.TopArm] : null;

    /// <summary>Whether the data shows any difference between the arms.</summary>
    public bool ShowsDifference { get; }

    // The largest of many gaps is often clear by chance, so this is Bonferroni's threshold for all pairs.
    private double BonferroniHalfWidths =>
        Normal.InvCDF(0, 1, Significance / (Overall.Rivals.Count * (Overall.Rivals.Count + 1.0)))
        / Normal.InvCDF(0, 1, Significance / 2);

    private PairedArms Pair(int arm, int other) => new(Totals, _spans, arm, other);

    private Gap? Signed(Gap? gap, double sign) => gap is { } known ? known with { Mean = sign * Goal.Sign() * known.Mean } : null;

    private bool Ran(int arm, int from, int to) =>
        Totals[arm].Any(cell => cell.Period >= _spans[from] && cell.Period < _spans[to]);

    private ArmLeaderboard Rank(int from, int to)
    {
        var leaderboard = RankAgainst(TopContender(from, to), from, to);
        for (var round = 0; round < MaxOvertakings; round++)
        {
            if (leaderboard.Rivals.FirstOrDefault(rival => rival.Lead is not null) is not { Lead.InHalfWidths: < -1 } better)
                break;
            leaderboard = RankAgainst(better.Arm, from, to);
        }

        return leaderboard;
    }

    private ArmLeaderboard RankAgainst(int topArm, int from, int to)
    {
        var rivals = Enumerable.Range(0, Totals.ArmCount)
            .Where(arm => arm != topArm && Ran(arm, from, to))
            .Select(arm => new Rival(arm, Signed(Pair(topArm, arm).Gap(from, to), sign: 1)));
        return new ArmLeaderboard(
            _spans[from], _spans[to], topArm, [.. rivals.OrderBy(rival => (rival.Lead?.InHalfWidths, rival.Lead?.Mean))]);
    }

    private int TopContender(int from, int to)
    {
        var indices = Enumerable.Range(0, _contenders.Length).ToList();
        return _contenders[indices.MaxBy(Merit)];

        // Contenders are ordered by the first of these that differs.
        (bool Ran, bool IsUnbeaten, int Wins, double? ClosestLead, double? SmallestLead, double Average) Merit(int index)
        {
            var leads = indices.Where(other => other != index).Select(other => Lead(index, other)).OfType<Gap>().ToList();
            var closest = leads.Min(lead => (double?)lead.InHalfWidths);
            var wins = leads.Count(lead => lead.InHalfWidths > 1);
            var average = Totals.Average(_contenders[index], _spans[from], _spans[to]);
            var smallest = leads.Min(lead => (double?)lead.Mean);
            return (!double.IsNaN(average), closest >= -1, wins, closest, smallest, Goal.Sign() * average);
        }

        Gap? Lead(int index, int other) => index > other
            ? Signed(_pairs[index][other].Gap(from, to), sign: 1)
            : Signed(_pairs[other][index].Gap(from, to), sign: -1);
    }
}
