namespace PsOrleans.Bandits;

/// <summary>Takes some of a shard's policies through trials in lockstep, pausing to record and to report progress.</summary>
internal abstract class Course(EnvironmentPlan plan, int policies, Action<long> progress)
{
    private readonly long _longestLeg = Math.Max(1, Stretch(plan) / Lanes.Block / ((long)plan.Model.ArmCount * policies));
    private readonly long[] _points = [.. Enumerable.Range(0, plan.Layout.Points).Select(plan.StepsAt)];
    private readonly long _reportEvery = Stretch(plan) / plan.Model.ArmCount;
    private long _unreported;

    protected EnvironmentPlan Plan { get; } = plan;

    /// <summary>Plays and records up to a block of trials, and leaves each one's total reward in [policy][trial].</summary>
    public abstract void Run(long firstTrial, int trials, double[][] totals);

    /// <summary>Plays so many more steps.</summary>
    protected abstract void Play(int steps);

    /// <summary>Records the running totals at a point of the curves.</summary>
    protected abstract void Record(int point);

    /// <summary>Plays the trials that were just started, so many of them side by side, to the horizon.</summary>
    protected void PlayToHorizon(int trials)
    {
        long played = 0;
        for (var point = 0; point < _points.Length; point++)
        {
            while (played < _points[point])
            {
                var steps = Math.Min(_points[point] - played, _longestLeg);
                Play((int)steps);
                played += steps;
                _unreported += steps * trials * policies;
                if (_unreported >= _reportEvery)
                {
                    progress(_unreported);
                    _unreported = 0;
                }
            }

            Record(point);
        }
    }

    // The work between reports, in arms × decisions.
    private static int Stretch(EnvironmentPlan plan) => plan.LiveAgents is null ? 1 << 18 : 1 << 10;
}
