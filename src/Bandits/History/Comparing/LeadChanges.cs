namespace PsOrleans.Bandits;

/// <summary>
/// Finds where the best arm changed: one arm led all others up to a time and another from then on, and each clearly beat the
/// other on its own side. Or a clear leader was clearly beaten by a newcomer. A gap that only widens or narrows is no change.
/// </summary>
internal sealed class LeadChanges
{
    // Both scores must pass √(this + ln(spans × ordered pairs of arms)), which allows for all the places that are tried.
    private const double BaseSquaredScore = 3.5;

    // The arm that a newcomer beats must have led every other by this score.
    private const double MinScoreOfLeader = 2;

    private readonly PairedArms[][] _pairs;
    private readonly double _minScore;

    // For each range of spans, the leader, and its score against each contender.
    private readonly (int Leader, double[]? Scores)[,] _leads;

    /// <param name="spans">How many spans there are.</param>
    /// <param name="pairs">For each contender, its comparison with each one before it.</param>
    /// <param name="goal">Which rewards are better.</param>
    private LeadChanges(int spans, PairedArms[][] pairs, Goal goal)
    {
        _pairs = pairs;
        _minScore = Math.Sqrt(BaseSquaredScore + Math.Log(spans * pairs.Length * (pairs.Length - 1)));
        _leads = new (int, double[]?)[spans, spans + 1];
        var scores = Array.ConvertAll(pairs, _ => new double[pairs.Length]);
        for (var from = 0; from < spans; from++)
        {
            for (var to = from + 1; to <= spans; to++)
            {
                for (var arm = 0; arm < pairs.Length; arm++)
                {
                    scores[arm][arm] = double.NaN;
                    for (var other = 0; other < arm; other++)
                    {
                        scores[arm][other] = goal.Sign() * pairs[arm][other].Score(from, to);
                        scores[other][arm] = -scores[arm][other];
                    }
                }

                var leader = Array.FindIndex(scores, IsAheadOfAll);
                _leads[from, to] = (leader, leader < 0 ? null : [.. scores[leader]]);
            }
        }
    }

    /// <summary>The spans at which a new leader begins, in order.</summary>
    /// <param name="spans">How many spans there are.</param>
    /// <param name="pairs">For each contender, its comparison with each one before it.</param>
    /// <param name="goal">Which rewards are better.</param>
    public static List<int> Find(int spans, PairedArms[][] pairs, Goal goal) =>
        pairs.Length > 1 ? new LeadChanges(spans, pairs, goal).Within(0, spans) : [];

    // A score is NaN against an arm that it did not meet.
    private static bool IsAheadOfAll(double[] scores) =>
        Array.Exists(scores, score => score > 0) && !Array.Exists(scores, score => score < 0);

    private bool FirstMeetIn(int span, int arm, int other) =>
        _pairs[Math.Max(arm, other)][Math.Min(arm, other)].FirstMeetIn(span);

    // Binary segmentation: the strongest change, and then those on each side of it.
    private List<int> Within(int from, int to)
    {
        var strongest = (Span: -1, Strength: 0.0);
        for (var span = from + 1; span < to; span++)
        {
            var strength = Strength(from, span, to);
            if (strength > strongest.Strength)
                strongest = (span, strength);
        }

        return strongest.Span < 0 ? [] : [.. Within(from, strongest.Span), strongest.Span, .. Within(strongest.Span, to)];
    }

    // The largest sum of squared scores of two neighbouring ranges that meet at a span and show a change, or 0 if none do.
    private double Strength(int from, int span, int to)
    {
        var strength = 0.0;
        for (var start = from; start < span; start++)
        {
            if (_leads[start, span] is not (var earlier, { } before))
                continue;
            for (var end = span + 1; end <= to; end++)
            {
                if (_leads[span, end] is not (var later, { } after) || !(after[earlier] > _minScore))
                    continue;
                if (before[later] > _minScore)
                    strength = Math.Max(strength, (before[later] * before[later]) + (after[earlier] * after[earlier]));
                else if (FirstMeetIn(span, earlier, later) && !Array.Exists(before, score => score < MinScoreOfLeader))
                    strength = Math.Max(strength, after[earlier] * after[earlier]);
            }
        }

        return strength;
    }
}
