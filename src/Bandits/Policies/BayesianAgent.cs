namespace PsOrleans.Bandits;

/// <summary>The agent of every <see cref="BayesianPolicy"/>.</summary>
internal sealed class BayesianAgent(BayesianPolicy policy, BeliefTracker tracker, Goal goal) : Agent(tracker.Current.ArmCount)
{
    private readonly double[] _scores = new double[tracker.Current.ArmCount];
    private long _step;

    public override Belief Belief => tracker.Current;

    internal override void Defer(int arm)
    {
        tracker.Defer(arm);
        _step++;
    }

    internal override void LearnLate(int arm, double reward, ReadOnlySpan<double> features) =>
        tracker.LearnLate(arm, reward, features);

    protected override void Reset()
    {
        tracker.Reset();
        _step = 1;
    }

    protected internal override int Choose(ReadOnlySpan<int> offered)
    {
        var belief = tracker.Current;
        if (belief.ExplorationRate is > 0 and var rate && policy.UsesForcedExploration && Rng.NextDouble() < rate)
            return offered[Rng.Next(offered.Length)];

        var turn = new Turn { Rng = Rng, Offered = offered, Step = _step, Goal = goal, Pending = tracker.Pending };
        policy.Score(belief, turn, _scores);
        if (goal == Goal.Minimize)
        {
            foreach (var arm in offered)
                _scores[arm] = -_scores[arm];
        }

        return Largest(_scores, offered);
    }

    protected internal override void Learn(int arm, double reward)
    {
        tracker.Learn(arm, reward);
        _step++;
    }

    protected override void LearnTotal(int arm, long count, double mean, double spread)
    {
        tracker.Current.UpdateTotal(arm, count, mean, spread);
        _step += count;
    }
}
