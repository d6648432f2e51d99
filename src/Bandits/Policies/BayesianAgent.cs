using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>The agent of every <see cref="BayesianPolicy"/>.</summary>
internal sealed class BayesianAgent(BayesianPolicy policy, BeliefTracker tracker, Goal goal) : Agent(tracker.Current.ArmCount)
{
    // Working out the probabilities once costs about as much as this many choices.
    private const int DrawsPerIntegral = 16;

    // The integral works on the stack, which has room for this many arms on offer, and this many in all.
    private const int MaxOfferedToIntegrate = 2_000;
    private const int MaxArmsToIntegrate = 10_000;

    private readonly double[] _scores = new double[tracker.Current.ArmCount];
    private long _step;
    private bool? _drawsNormals;

    public override Belief Belief => tracker.Current;

    internal override void Defer(int arm)
    {
        tracker.Defer(arm);
        _step++;
    }

    internal override void SetPending(ReadOnlySpan<double> plays) => tracker.SetPending(plays);

    internal override void LearnLate(int arm, double reward, ReadOnlySpan<double> features) =>
        tracker.LearnLate(arm, reward, features);

    // A belief that is a mixture draws a component for each integral, so several are averaged.
    internal override void GetProbabilities(int[]? offered, int draws, Span<double> probabilities)
    {
        offered ??= AllArms;
        if (tracker.Current is not ServedBelief belief || !CanIntegrate(belief, offered))
        {
            base.GetProbabilities(offered, draws, probabilities);
            return;
        }

        probabilities.Clear();
        var integrals = 0;
        var isRandom = true;
        while (isRandom && integrals * DrawsPerIntegral < draws)
        {
            var before = Rng.Position;
            Propensities.Compute(policy, belief, TurnFor(offered), _scores);
            isRandom = Rng.Position != before;
            integrals++;
            foreach (var arm in offered)
                probabilities[arm] += _scores[arm];
        }

        foreach (var arm in offered)
            probabilities[arm] /= integrals;
    }

    protected override void Reset()
    {
        tracker.Reset();
        _step = 1;
    }

    protected internal override int Choose(ReadOnlySpan<int> offered)
    {
        var belief = tracker.Current;
        var rate = belief.ExplorationRate;
        if (rate > 0 && policy.UsesForcedExploration && Rng.NextDouble() < rate)
            return offered[Rng.Next(offered.Length)];

        policy.Score(belief, TurnFor(offered), _scores);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Turn TurnFor(ReadOnlySpan<int> offered) =>
        new() { Rng = Rng, Offered = offered, Step = _step, Goal = goal, Pending = tracker.Pending };

    // Propensities would sample the rest too, with a number of draws that takes no account of the work to spend.
    private bool CanIntegrate(ServedBelief belief, int[] offered)
    {
        if (offered.Length > MaxOfferedToIntegrate || ArmCount > MaxArmsToIntegrate)
            return false;
        if (policy is not (PredictiveSampling or ThompsonSampling))
            return policy.IsDeterministic || policy is PredictiveIds;
        _drawsNormals ??= belief.TryGetNormals(Rng, durable: policy is PredictiveSampling, _scores, new double[ArmCount]);
        return _drawsNormals.Value;
    }
}
