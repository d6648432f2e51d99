using static System.FormattableString;

namespace PsOrleans.Bandits;

/// <summary>What some policies would have earned on a log, each by itself and against the others.</summary>
internal sealed class LogEvaluation
{
    // The decisions × arms × sampled choices spent on estimating a policy's probabilities. Any number of choices is unbiased.
    private const double DrawBudget = 3e7;
    private const int MaxDraws = 400;

    // Past this many rows × arms, a policy's probabilities are reused for several rows, up to an eighth of the number of arms. An
    // evenly played arm then gets a reward in only one of eight such stretches, so little learning is delayed.
    private const double RefreshBudget = 2e6;
    private const int MinArmsPerKeptRow = 8;

    // The policies go through a block side by side, each on its own thread.
    private const int ArmsPerBlock = 1 << 14;

    private readonly LogRows _rows;
    private readonly LogScorer _scorer;
    private readonly int _rowsPerRefresh;

    private LogEvaluation(PlayLog log, IReadOnlyList<Policy> policies, Goal goal, long seed, Action<double>? progress)
    {
        _rows = new LogRows(log);
        _scorer = new LogScorer(_rows, policies.Count);
        var work = (double)log.Rows * log.Arms.Count;
        var maxKeptRows = _rows.IsTotals ? 1 : Math.Max(1, log.Arms.Count / MinArmsPerKeptRow);
        _rowsPerRefresh = (int)Math.Clamp(Math.Ceiling(work / RefreshBudget), 1, maxKeptRows);
        var draws = (int)Math.Clamp(DrawBudget * _rowsPerRefresh / work, 1, MaxDraws);

        // A fixed arm may be one that the log never played.
        var model = new LoggedModel(log, log.Arms) { Goal = goal };
        Model For(Policy policy) => policy is FixedArm only ? model with { Names = [.. log.Arms.Union([only.Arm])] } : model;
        var agents = policies.Select(policy => policy.CreateAgent(For(policy), seed));
        PolicyReplay[] replays = [.. agents.Select(agent => new PolicyReplay(_rows, agent, _rowsPerRefresh, draws))];
        Replay(replays, new RewardModelReplay(_rows, RewardModel(model), _rowsPerRefresh, Logged.Mean), progress);

        Policies =
        [
            .. policies.Select((policy, index) =>
                _scorer.Policies[index].Summarize(policy.DisplayName, replays[index].UsesContext)),
        ];
        Personalising = Personalising.Of(policies, Policies, _scorer, goal);
        Notes = [.. Describe(replays)];
    }

    /// <summary>In the order in which they were given.</summary>
    public IReadOnlyList<Evaluation> Policies { get; }

    /// <summary>The mean reward of the plays that the estimates rest on, by their weights and counts.</summary>
    public Estimate Logged => _scorer.Logged.Estimate;

    /// <summary>How many plays the estimates rest on.</summary>
    public double Plays => _scorer.Logged.Count;

    /// <summary>Whether context would pay, or null unless some policy was evaluated both with it and without.</summary>
    public Personalising? Personalising { get; }

    /// <summary>Sentences on how this log was treated, where that is not the usual way.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <param name="log">A log with probabilities.</param>
    /// <param name="policies">The policies. Bayesian ones that assume nothing use the log's contexts, if it has any.</param>
    /// <param name="goal">Which rewards are better.</param>
    /// <param name="seed">Names the policies' random numbers.</param>
    /// <param name="progress">Told now and then the share of the rows that is done. It may throw to stop the work.</param>
    /// <exception cref="BadInputException">A policy is not valid.</exception>
    public static LogEvaluation Of(
        PlayLog log, IReadOnlyList<Policy> policies, Goal goal, long seed, Action<double>? progress = null) =>
        new(log, policies, goal, seed, progress);

    /// <summary>One policy's doubly robust estimate less another's, paired row by row, or null if either has none.</summary>
    public Estimate? Difference(int policy, int against) =>
        Policies[policy].Dr is null || Policies[against].Dr is null ? null : _scorer.Difference(policy, against);

    // With more arms than auto takes, every arm is predicted to earn the average.
    private static Agent RewardModel(LoggedModel model)
    {
        var hasBelief = model.HasContexts || model.ArmCount <= AutoModel.MaxArms;
        Policy policy = hasBelief ? new Greedy() : new UniformRandom();
        return policy.CreateAgent(model, seed: 0);
    }

    private void Replay(PolicyReplay[] policies, RewardModelReplay rewards, Action<double>? progress)
    {
        LogReplay[] replays = [rewards, .. policies];
        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        List<LoggedDecision> block = [];
        for (var row = 0; row < _rows.Log.Rows;)
        {
            row = FillBlock(block, row);
            Parallel.ForEach(replays, options, replay => replay.Replay(block));
            _scorer.Add(block, rewards, policies);
            progress?.Invoke((double)row / _rows.Log.Rows);
        }
    }

    /// <summary>Takes the next decisions from a row on, and returns the row after them.</summary>
    private int FillBlock(List<LoggedDecision> block, int row)
    {
        block.Clear();
        var arms = 0;
        while (row < _rows.Log.Rows && arms < ArmsPerBlock)
        {
            var first = row;
            row++;
            if (!_rows.IsScored(first))
                continue;
            while (row < _rows.Log.Rows && IsSameDecision(first, row))
                row++;
            block.Add(new LoggedDecision(first, row));
            arms += _rows.Offered(first).Length;
        }

        return row;
    }

    private bool IsSameDecision(int first, int row) =>
        _rows.Log.Contexts is null
        && _rows.Offer(row) == _rows.Offer(first)
        && (_rows.IsTotals ? !_rows.EndsPeriod(row - 1) : row - first < _rowsPerRefresh);

    private IEnumerable<string> Describe(PolicyReplay[] replays)
    {
        var rows = Enumerable.Range(0, _rows.Log.Rows);
        if (rows.Any(row => _rows.Slot(row) > 1))
            yield return "The estimates are for the top slot of each ranking.";
        if (_rowsPerRefresh > 1)
            yield return Invariant($"With so many arms, a policy with no context is updated only every {_rowsPerRefresh} rows.");
        if (_rows.IsTotals && rows.Count(_rows.EndsPeriod) == 1)
            yield return "The totals are all of one period, so a policy that learns has nothing earlier to learn from.";
        if (_rows.EstimatesSpread)
        {
            yield return double.IsNaN(Logged.Se)
                ? "The totals do not say how much single rewards vary, so there are no intervals."
                : "The totals do not say how much single rewards vary, so that is estimated from the changes between periods.";
        }

        if (replays.Any(replay => replay.SkipsPlays))
            yield return Invariant($"Policies with no model learn from a sample of {LogReplay.MaxSyntheticPlays:N0} plays.");
    }
}
