namespace PsOrleans.Bandits;

/// <summary>A running total that each trial keeps for each policy.</summary>
internal enum Series
{
    Reward,
    DynamicRegret,
    HindsightRegret,
    Exploration,

    /// <summary>The first arm's plays. The other arms' follow.</summary>
    Plays,
}

/// <summary>
/// Says where each value lies in a <see cref="Tally"/>: for each policy a row of series at each point, and after them
/// the difference in total reward of each pair of policies.
/// </summary>
internal sealed class TallyLayout
{
    // With more arms than this, plays are kept at the last point only.
    private const int MaxArmsOnCurves = 100;

    private readonly int _row;
    private readonly int _lastRow;
    private readonly int _policies;

    public TallyLayout(Experiment experiment)
    {
        var arms = experiment.Environments[0].ArmCount;
        Points = experiment.Points;
        _policies = experiment.Policies.Count;
        _row = SeriesOnCurves(experiment.Measures, arms);
        _lastRow = experiment.Measures.Contains(Measure.Exploration) ? (int)Series.Plays + arms : _row;
    }

    public int Points { get; }

    public int Length => Pair(_policies, 0);

    private int PerPolicy => ((Points - 1) * _row) + _lastRow;

    // Reward and dynamic regret are always kept: comparisons need the first, and telemetry the second.
    public static int SeriesOnCurves(IReadOnlyList<Measure> measures, int arms)
    {
        if (measures.Contains(Measure.Exploration))
            return (int)Series.Plays + (arms <= MaxArmsOnCurves ? arms : 0);

        var firstLeftOut = measures.Contains(Measure.Regret) ? Series.Exploration : Series.HindsightRegret;
        return (int)firstLeftOut;
    }

    /// <summary>How many series are kept at a point.</summary>
    public int SeriesAt(int point) => point == Points - 1 ? _lastRow : _row;

    public int Index(int policy, int point, Series series) => (policy * PerPolicy) + (point * _row) + (int)series;

    /// <summary>Where the later policy's reward less the earlier one's lies.</summary>
    public int Pair(int later, int earlier) => (_policies * PerPolicy) + (later * (later - 1) / 2) + earlier;
}
