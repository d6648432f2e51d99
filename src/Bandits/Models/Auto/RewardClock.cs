namespace PsOrleans.Bandits;

/// <summary>
/// Turns times of any unit into the steps in which <c>auto</c> measures drift, so that one grid suits every pace of traffic.
/// A step is the usual time between two rewards. The rewards that have one time are a period, in which nothing drifts.
/// </summary>
internal struct RewardClock
{
    // A larger period is taken for an import of old rewards, which says little of the pace of those to come.
    private const double MaxPacedPeriod = 100;

    // The rewards over which a large period is forgotten.
    private const double ResolutionMemory = 1000;

    private double _firstTime;
    private double _lastTime;
    private double _periodRewards;
    private double _pacedRewards;

    /// <summary>The steps from the first period to the latest.</summary>
    public double Steps { get; private set; }

    /// <summary>The size of recent periods. Drift that is faster than this cannot be seen.</summary>
    public double Resolution { get; private set; }

    /// <summary>The usual length of a step, or 1 while it is not known.</summary>
    public readonly double TimePerStep => Steps > 0 && _lastTime > _firstTime ? (_lastTime - _firstTime) / Steps : 1;

    /// <summary>A clock that has seen one reward at a time, evenly from the first time to the last.</summary>
    public static RewardClock After(double rewards, double firstTime, double lastTime) => new()
    {
        _firstTime = firstTime,
        _lastTime = lastTime,
        _periodRewards = 1,
        _pacedRewards = rewards,
        Steps = Math.Max(0, rewards - 1),
        Resolution = 1,
    };

    /// <summary>
    /// The steps from the latest period to a time, at the average pace up to that time. So a pause never counts for more steps
    /// than all that came before it. An earlier time counts as the latest.
    /// </summary>
    public readonly double StepsUntil(double time) =>
        time > _lastTime && _pacedRewards > 0 ? (time - _lastTime) * _pacedRewards / (time - _firstTime) : 0;

    /// <summary>Counts rewards at a time, and returns the steps since the period before.</summary>
    public double Record(double time, double rewards)
    {
        var steps = 0.0;
        if (_pacedRewards == 0)
        {
            _firstTime = time;
            _lastTime = time;
        }
        else if (time > _lastTime)
        {
            steps = Math.Max(_periodRewards, StepsUntil(time));
            Steps += steps;
            _lastTime = time;
            _periodRewards = 0;
        }

        _pacedRewards += Math.Clamp(MaxPacedPeriod - _periodRewards, 0, rewards);
        _periodRewards += rewards;
        Resolution = Math.Max(_periodRewards, Resolution * ResolutionMemory / (ResolutionMemory + rewards));
        return steps;
    }
}
