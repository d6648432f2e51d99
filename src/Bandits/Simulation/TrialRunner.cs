namespace PsOrleans.Bandits;

/// <summary>Plays some of a shard's policies.</summary>
internal interface ITrialRunner
{
    /// <summary>Plays and records up to a block of trials, and leaves each one's total reward in [policy][trial].</summary>
    void Run(long firstTrial, int trials, double[][] totals);
}

/// <summary>Takes some of a shard's policies through trials in lockstep, pausing to record and to report progress.</summary>
/// <param name="plan">The environment and its policies.</param>
/// <param name="policies">How many of them this runner plays.</param>
/// <param name="progress">Told how many more decisions were made.</param>
/// <param name="workPerReport">The work between reports of progress, in arms × decisions.</param>
internal abstract class TrialRunner(EnvironmentPlan plan, int policies, Action<long> progress, int workPerReport) : ITrialRunner
{
    /// <summary>A few milliseconds of simulation.</summary>
    protected const int SimulatedWorkPerReport = 1 << 18;

    private readonly long _maxStepsAtOnce = Math.Max(1, workPerReport / Lanes.Block / (plan.Model.StepCost * policies));
    private readonly long[] _points = [.. Enumerable.Range(0, plan.Layout.Points).Select(plan.StepsAt)];
    private readonly long _decisionsPerReport = workPerReport / plan.Model.StepCost;
    private long _unreported;

    protected EnvironmentPlan Plan { get; } = plan;

    public abstract void Run(long firstTrial, int trials, double[][] totals);

    /// <summary>Plays some more steps.</summary>
    protected abstract void Play(int steps);

    /// <summary>Records the running totals at a point of the curves.</summary>
    protected abstract void Record(int point);

    /// <summary>Plays the trials that were just started to the horizon, side by side.</summary>
    protected void PlayToHorizon(int trials)
    {
        long played = 0;
        for (var point = 0; point < _points.Length; point++)
        {
            while (played < _points[point])
            {
                var steps = Math.Min(_points[point] - played, _maxStepsAtOnce);
                Play((int)steps);
                played += steps;
                _unreported += steps * trials * policies;
                if (_unreported >= _decisionsPerReport)
                {
                    progress(_unreported);
                    _unreported = 0;
                }
            }

            Record(point);
        }
    }
}
