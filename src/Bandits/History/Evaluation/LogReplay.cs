namespace PsOrleans.Bandits;

/// <summary>
/// Takes an agent through a log. For each decision it asks for a value of every offered arm, such as the probability of playing
/// it, and only then lets the agent learn the logged plays.
/// </summary>
internal abstract class LogReplay
{
    // An agent with no belief learns totals as synthetic single plays, and gets at most about this many.
    public const double MaxSyntheticPlays = 1e6;

    private readonly LogRows _rows;
    private readonly OfferWriter? _offers;
    private readonly int _rowsPerRefresh;
    private readonly double _syntheticShare;
    private readonly double[] _values;
    private int[]? _valuesFor;
    private int _learnedSinceRefresh;

    // The first row that is not yet learned, and the first that has not been looked at.
    private int _unlearned;
    private int _scanned;

    /// <param name="rows">The log.</param>
    /// <param name="agent">An agent that has seen nothing.</param>
    /// <param name="rowsPerRefresh">For how many rows the values may be kept, if they depend on no context.</param>
    protected LogReplay(LogRows rows, Agent agent, int rowsPerRefresh)
    {
        _rows = rows;
        _rowsPerRefresh = rowsPerRefresh;
        _values = new double[agent.ArmCount];
        Agent = agent;
        if (agent.Belief is { ReadsContext: true })
            _offers = new OfferWriter(rows.Log.Arms);
        _syntheticShare = rows.IsTotals && agent.Belief is null ? Math.Min(1, MaxSyntheticPlays / rows.Log.Plays) : 1;
    }

    public bool UsesContext => _offers is not null && _rows.Log.Contexts is not null;

    /// <summary>Whether it learns from only a share of the totals' plays.</summary>
    public bool SkipsPlays => _syntheticShare < 1 && Agent.Learns;

    /// <summary>The values of the last block's decisions, one after another, each in the order of its offered arms.</summary>
    public List<double> Values { get; } = [];

    protected Agent Agent { get; }

    /// <summary>Whether the agent's belief has been given any reward.</summary>
    protected bool HasLearned { get; private set; }

    public void Replay(List<LoggedDecision> block)
    {
        Values.Clear();
        foreach (var decision in block)
        {
            LearnBefore(decision.FirstRow);
            var offered = _rows.Offered(decision.FirstRow);
            if (UsesContext || offered != _valuesFor || _learnedSinceRefresh >= _rowsPerRefresh)
                Refresh(decision.FirstRow);
            foreach (var arm in offered)
                Values.Add(_values[arm]);
        }
    }

    /// <summary>Sets the value of each offered arm.</summary>
    /// <param name="offered">The arms on offer, or null for all of the agent's.</param>
    /// <param name="values">An item for every arm.</param>
    protected abstract void Evaluate(int[]? offered, Span<double> values);

    private void Refresh(int row)
    {
        _valuesFor = _rows.Offered(row);
        _learnedSinceRefresh = 0;
        if (_offers is not null)
            Agent.Belief!.Present(_offers.Write(_rows.Context(row), _valuesFor));
        Evaluate(_rows.Offer(row), _values);
    }

    // Learns the periods that ended before a row.
    private void LearnBefore(int row)
    {
        if (!Agent.Learns)
            return;
        for (var last = _scanned; last < row; last++)
        {
            if (!_rows.EndsPeriod(last))
                continue;
            if (_rows.IsTotals)
                LearnTotals([.. Enumerable.Range(_unlearned, last + 1 - _unlearned).Where(CanLearn)]);
            else if (CanLearn(last))
                LearnPlay(last);
            _unlearned = last + 1;
            _learnedSinceRefresh++;
        }

        _scanned = row;
    }

    // Only a belief that reads contexts can tell a slot's effect from an arm's.
    private bool CanLearn(int row) => _rows.HasReward(row) && (_offers is not null || _rows.Slot(row) == 1);

    private void LearnPlay(int row)
    {
        PrepareToLearn(row);
        Agent.Learn(_rows.Arm(row), _rows.Reward(row));
    }

    private void LearnTotals(int[] period)
    {
        if (Agent.Belief is not { } belief)
        {
            foreach (var play in period.SelectMany(SyntheticPlays).OrderBy(play => play.Time))
                Agent.Learn(play.Arm, play.Reward);
            return;
        }

        foreach (var row in period)
        {
            PrepareToLearn(row);
            Agent.LearnTotal(_rows.Arm(row), _rows.Statistics(row));
        }

        belief.Advance(period.Sum(_rows.Count));
    }

    // Each arm's plays are spread evenly over the period, so that the order of its rows does not matter.
    private IEnumerable<(double Time, int Arm, double Reward)> SyntheticPlays(int row)
    {
        var all = _rows.Statistics(row);
        var count = Math.Ceiling(all.Count * _syntheticShare);
        var mean = _rows.Log.HasBinaryTotals ? Math.Round(count * all.Mean) / count : all.Mean;
        var variance = _rows.Log.HasBinaryTotals ? mean * (1 - mean) : all.Spread / all.Count;
        return new RewardStatistics(count, mean, count * variance).AsSingleRewards()
            .Select((reward, play) => ((play + 0.5) / count, _rows.Arm(row), reward));
    }

    private void PrepareToLearn(int row)
    {
        HasLearned = true;
        if (_offers is not null)
            Agent.Belief!.Present(_offers.Write(_rows.Context(row), [_rows.Arm(row)], _rows.Slot(row)));
    }
}

/// <summary>Consecutive rows of a log for which every policy has the same probabilities.</summary>
/// <param name="FirstRow">The first, which is scored.</param>
/// <param name="EndRow">The one after the last.</param>
internal readonly record struct LoggedDecision(int FirstRow, int EndRow);

/// <summary>Gives a policy's probability of each arm.</summary>
internal sealed class PolicyReplay(LogRows rows, Agent agent, int rowsPerRefresh, int draws)
    : LogReplay(rows, agent, rowsPerRefresh)
{
    protected override void Evaluate(int[]? offered, Span<double> values) => Agent.GetProbabilities(offered, draws, values);
}

/// <summary>Gives each arm's predicted reward, which is a first guess until the agent's belief has learned something.</summary>
internal sealed class RewardModelReplay(LogRows rows, Agent agent, int rowsPerRefresh, double firstGuess)
    : LogReplay(rows, agent, rowsPerRefresh)
{
    protected override void Evaluate(int[]? offered, Span<double> values)
    {
        var belief = HasLearned ? Agent.Belief : null;
        foreach (var arm in offered ?? Agent.AllArms)
            values[arm] = belief?.Mean(arm) ?? firstGuess;
    }
}
