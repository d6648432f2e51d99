namespace PsOrleans.Bandits;

/// <summary>
/// The general path: any model and any policies. Within a trial each stage waits for the one before, so several trials go
/// through each stage together, which lets the processor overlap them.
/// </summary>
internal sealed class GeneralCourse : Course
{
    private const int MaxAbreast = 8;

    // With more arms than this, one trial has enough independent work of its own.
    private const int MaxArmsAbreast = 16;

    private readonly Recorder _recorder;
    private readonly World[] _worlds;
    private readonly Player[][] _teams;
    private readonly double _sign;
    private int _abreast;

    public GeneralCourse(EnvironmentPlan plan, int[] policies, long trials, Recorder recorder, Action<long> progress)
        : base(plan, policies.Length, progress)
    {
        (_recorder, _sign) = (recorder, plan.Model.Goal.Sign());
        var most = plan.LiveAgents is not null ? Lanes.Block : plan.Model.ArmCount <= MaxArmsAbreast ? MaxAbreast : 1;
        var abreast = (int)Math.Min(most, trials);
        _worlds = [.. Enumerable.Range(0, abreast).Select(_ => new World(plan))];
        _teams = Array.ConvertAll(policies, policy =>
            Array.ConvertAll(_worlds, world => new Player(plan, policy, world.Environment)));
    }

    public override void Run(long firstTrial, int trials, double[][] totals)
    {
        for (var done = 0; done < trials; done += _abreast)
        {
            _abreast = Math.Min(_worlds.Length, trials - done);
            for (var seat = 0; seat < _abreast; seat++)
            {
                _worlds[seat].Start(firstTrial + done + seat);
                foreach (var team in _teams)
                    team[seat].Start(firstTrial + done + seat);
            }

            PlayToHorizon(_abreast);
            foreach (var team in _teams)
            {
                for (var seat = 0; seat < _abreast; seat++)
                    totals[team[seat].Policy][done + seat] = team[seat].Reward;
            }
        }
    }

    protected override void Play(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            foreach (var world in _worlds.AsSpan(0, _abreast))
                world.Advance();
            if (Plan.LiveAgents is not null)
                Array.ForEach(_teams, team => Array.ForEach(team[.._abreast], player => player.Ask()));
            foreach (var team in _teams)
            {
                var players = team.AsSpan(0, _abreast);
                foreach (var player in players)
                    player.Choose();
                foreach (var player in players)
                    player.Collect();
                foreach (var player in players)
                    player.Learn();
            }
        }
    }

    protected override void Record(int point)
    {
        var (count, hasOracle) = (Plan.Layout.SeriesAt(point), Plan.MeasuresHindsight);
        foreach (var team in _teams)
        {
            var row = Plan.Layout.Index(team[0].Policy, point, Series.Reward);
            for (var seat = 0; seat < _abreast; seat++)
            {
                var (player, world) = (team[seat], _worlds[seat]);
                _recorder.Add(row, player.Reward);
                _recorder.Add(row + (int)Series.DynamicRegret, world.BestTotal - (_sign * player.Reward));
                if (hasOracle)
                    _recorder.Add(row + (int)Series.HindsightRegret, world.OracleTotal - (_sign * player.Reward));
                if (count > (int)Series.Exploration)
                    _recorder.Add(row + (int)Series.Exploration, player.Explored);
                for (var arm = 0; arm < count - (int)Series.Plays; arm++)
                    _recorder.Add(row + (int)Series.Plays + arm, player.Plays[arm]);
            }
        }
    }
}
