using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// Plays a batch of trials side by side, with an <see cref="Agent"/> for each policy in each trial. A subclass makes the agents
/// and puts a step together from <see cref="AdvanceEnvironments"/> and <see cref="PlayPolicies"/>.
/// </summary>
internal abstract class AgentRunner : TrialRunner
{
    private readonly Recorder _recorder;
    private readonly SimulatedEnvironment[] _environments;

    // By policy, and then by the trial's slot in the batch.
    private readonly Player[][] _players;
    private readonly double _sign;

    // The slots in use. The last batch may not fill them all.
    private int _slots;

    /// <param name="plan">The environment and its policies.</param>
    /// <param name="policies">The indices of the policies to play.</param>
    /// <param name="createAgent">Makes an agent for the policy with an index.</param>
    /// <param name="batchSize">How many trials to play side by side.</param>
    /// <param name="recorder">Takes the trials' figures.</param>
    /// <param name="progress">Told how many more decisions were made.</param>
    /// <param name="workPerReport">The work between reports of progress, in arms × decisions.</param>
    protected AgentRunner(
        EnvironmentPlan plan,
        int[] policies,
        Func<int, Agent> createAgent,
        int batchSize,
        Recorder recorder,
        Action<long> progress,
        int workPerReport)
        : base(plan, policies.Length, progress, workPerReport)
    {
        _recorder = recorder;
        _sign = plan.Model.Goal.Sign();
        _environments = [.. Enumerable.Range(0, batchSize).Select(_ => new SimulatedEnvironment(plan))];
        _players = Array.ConvertAll(policies, policy =>
            Array.ConvertAll(_environments, each => new Player(plan, policy, createAgent(policy), each.Environment)));
    }

    /// <summary>The players of the trials under way.</summary>
    protected IEnumerable<Player> ActivePlayers => _players.SelectMany(players => players.Take(_slots));

    public sealed override void Run(long firstTrial, int trials, double[][] totals)
    {
        for (var done = 0; done < trials; done += _slots)
        {
            _slots = Math.Min(_environments.Length, trials - done);
            StartBatch(firstTrial + done);
            PlayToHorizon(_slots);
            foreach (var players in _players)
            {
                for (var slot = 0; slot < _slots; slot++)
                    totals[players[slot].Policy][done + slot] = players[slot].Reward;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AdvanceEnvironments()
    {
        foreach (var environment in _environments.AsSpan(0, _slots))
            environment.Advance();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void PlayPolicies()
    {
        foreach (var players in _players)
        {
            var active = players.AsSpan(0, _slots);
            foreach (var player in active)
                player.Choose();
            foreach (var player in active)
                player.Collect();
            foreach (var player in active)
                player.Learn();
        }
    }

    protected sealed override void Record(int point)
    {
        var count = Plan.Layout.SeriesAt(point);
        var hasOracle = Plan.MeasuresHindsight;
        foreach (var players in _players)
        {
            var row = Plan.Layout.Index(players[0].Policy, point, Series.Reward);
            for (var slot = 0; slot < _slots; slot++)
            {
                var player = players[slot];
                var environment = _environments[slot];
                _recorder.Add(row, player.Reward);
                _recorder.Add(row + (int)Series.DynamicRegret, environment.BestTotal - (_sign * player.Reward));
                if (hasOracle)
                    _recorder.Add(row + (int)Series.HindsightRegret, environment.OracleTotal - (_sign * player.Reward));
                if (count > (int)Series.Exploration)
                    _recorder.Add(row + (int)Series.Exploration, player.Explored);
                for (var arm = 0; arm < count - (int)Series.Plays; arm++)
                    _recorder.Add(row + (int)Series.Plays + arm, player.Plays[arm]);
            }
        }
    }

    private void StartBatch(long firstTrial)
    {
        for (var slot = 0; slot < _slots; slot++)
        {
            _environments[slot].Start(firstTrial + slot);
            foreach (var players in _players)
                players[slot].Start(firstTrial + slot);
        }
    }
}
