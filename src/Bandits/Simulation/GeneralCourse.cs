namespace PsOrleans.Bandits;

/// <summary>The general path: any model and any policies, one trial at a time.</summary>
internal sealed class GeneralCourse : Course
{
    private readonly Recorder _recorder;
    private readonly BanditEnvironment _environment;
    private readonly Player[] _players;
    private readonly Belief? _oracle;
    private readonly Rng _drift = new(0);
    private readonly Rng _oracleNoise = new(0);
    private readonly double _sign;
    private bool _started;
    private double _bestTotal;
    private double _oracleTotal;

    public GeneralCourse(EnvironmentPlan plan, int[] policies, Recorder recorder, Action<long> progress)
        : base(plan, policies.Length, progress)
    {
        _recorder = recorder;
        _environment = plan.Model.CreateEnvironment();
        _players = Array.ConvertAll(policies, policy => new Player(plan, policy));
        _oracle = plan.MeasuresHindsight ? plan.Model.CreateBelief(new Future(Lookahead: 0)) : null;
        _sign = plan.Model.Goal.Sign();
    }

    public override void Run(long firstTrial, int trials, double[][] totals)
    {
        for (var i = 0; i < trials; i++)
        {
            var trial = firstTrial + i;
            _drift.Reset(Plan.Key(trial, Purpose.Drift));
            _oracleNoise.Reset(Plan.Key(trial, Purpose.Oracle));
            _oracle?.Reset();
            (_started, _bestTotal, _oracleTotal) = (false, 0, 0);
            foreach (var player in _players)
                player.Start(trial);

            PlayToHorizon(trials: 1);
            foreach (var player in _players)
                totals[player.Policy][i] = player.Reward;
        }
    }

    protected override void Play(int steps)
    {
        var environment = _environment;
        for (var step = 0; step < steps; step++)
        {
            if (_started)
                environment.Advance(_drift);
            else
                environment.Start(_drift);
            _started = true;

            var offered = environment.Offered;
            var means = environment.Means;
            var best = double.NegativeInfinity;
            foreach (var arm in offered)
                best = double.MaxNative(best, _sign * means[arm]);
            _bestTotal += best;

            if (environment.Features is { IsEmpty: false } features)
                Present(features);
            if (_oracle is not null)
                PlayOracle(_oracle, offered);
            foreach (var player in _players)
                player.Play(environment, offered);
        }
    }

    protected override void Record(int point)
    {
        var count = Plan.Layout.SeriesAt(point);
        foreach (var player in _players)
        {
            var row = Plan.Layout.Index(player.Policy, point, Series.Reward);
            _recorder.Add(row, player.Reward);
            _recorder.Add(row + (int)Series.DynamicRegret, _bestTotal - (_sign * player.Reward));
            if (_oracle is not null)
                _recorder.Add(row + (int)Series.HindsightRegret, _oracleTotal - (_sign * player.Reward));
            if (count > (int)Series.Exploration)
                _recorder.Add(row + (int)Series.Exploration, player.Explored);
            for (var arm = 0; arm < count - (int)Series.Plays; arm++)
                _recorder.Add(row + (int)Series.Plays + arm, player.Plays[arm]);
        }
    }

    private void Present(ReadOnlySpan<double> features)
    {
        _oracle?.Present(features);
        foreach (var player in _players)
            player.Present(features);
    }

    // The hindsight oracle is greedy and sees every arm. It plays the same truth as the policies, which pairs the regret.
    private void PlayOracle(Belief oracle, ReadOnlySpan<int> offered)
    {
        var (best, earned) = (double.NegativeInfinity, 0.0);
        foreach (var arm in offered)
        {
            var mean = _sign * oracle.Mean(arm);
            if (best < mean)
                (best, earned) = (mean, _sign * _environment.Means[arm]);
        }

        _oracleTotal += earned;
        foreach (var arm in offered)
            oracle.Update(arm, _environment.Reward(arm, _oracleNoise));
        oracle.Drift(1);
    }
}
