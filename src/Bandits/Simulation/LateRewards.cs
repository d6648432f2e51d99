namespace PsOrleans.Bandits;

/// <summary>The rewards that are on their way to one policy, by the environment's delay and batch.</summary>
internal sealed class LateRewards
{
    private readonly int _delay;
    private readonly int _batch;
    private readonly Queue<(int Arm, double Reward)> _rewards;

    // The played arms' features, one row after another.
    private readonly Queue<double> _rows = new();
    private readonly double[] _features;
    private readonly int _rowLength;

    // The named contexts, each with its played arm. There are none unless the policy reads them.
    private readonly Queue<double[]> _contexts = new();
    private double[] _context = [];
    private long _steps;

    /// <param name="plan">The environment.</param>
    /// <param name="features">The length of its <see cref="BanditEnvironment.Features"/>.</param>
    public LateRewards(EnvironmentPlan plan, int features)
    {
        _delay = plan.Model.Delay ?? 0;
        _batch = plan.Model.Batch ?? 1;
        _rewards = new Queue<(int, double)>(Capacity(plan));
        _features = new double[features];
        _rowLength = features / plan.Model.ArmCount;
    }

    /// <summary>The arms' features, in which the arm that was last taken has those that it was played with.</summary>
    public ReadOnlySpan<double> Features => _features;

    /// <summary>The named context of the reward that was last taken.</summary>
    public ReadOnlySpan<double> Context => _context;

    /// <summary>The most rewards that can be on their way at once.</summary>
    public static int Capacity(EnvironmentPlan plan) =>
        (int)Math.Min(plan.Horizon, (plan.Model.Delay ?? 0) + (plan.Model.Batch ?? 1));

    public void Clear()
    {
        _rewards.Clear();
        _rows.Clear();
        _contexts.Clear();
        _steps = 0;
    }

    /// <summary>Sends off a step's reward. Either every step has a named context, or none.</summary>
    public void Add(int arm, double reward, ReadOnlySpan<double> features, ReadOnlySpan<double> context)
    {
        _rewards.Enqueue((arm, reward));
        features.CopyTo(_features);
        foreach (var feature in features.Slice(arm * _rowLength, _rowLength))
            _rows.Enqueue(feature);
        if (!context.IsEmpty)
            _contexts.Enqueue(context.ToArray());
        _steps++;
    }

    /// <summary>Takes the oldest reward, if it is handed over before the next step.</summary>
    public bool TryTake(out int arm, out double reward)
    {
        if (_rewards.Count <= _delay || _steps % _batch != 0)
        {
            arm = 0;
            reward = 0;
            return false;
        }

        (arm, reward) = _rewards.Dequeue();
        foreach (ref var feature in _features.AsSpan(arm * _rowLength, _rowLength))
            feature = _rows.Dequeue();
        if (_contexts.Count > 0)
            _context = _contexts.Dequeue();
        return true;
    }
}
