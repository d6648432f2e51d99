using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>
/// One trial of <c>auto</c>, made cheap for the search. Where successes are rare, one choice serves many steps, whose rewards
/// are one total. Each arm has its own stream of luck, so that two settings meet the same.
/// </summary>
internal sealed class QuickTrial
{
    // A choice serves one more step for every so many steps that each arm could have had, up to a limit.
    private const int StepsPerRunLength = 60;
    private const int MaxStepsPerChoice = 63;

    private const int Checkpoints = 23;
    private const int ClicksForSd = 20;

    private readonly AutoFilter _filter;
    private readonly AutoBelief _belief;
    private readonly BayesianPolicy _policy;
    private readonly Rng _rng;
    private readonly double[] _shared = new double[AutoShared.Size];
    private readonly double[][] _arms;
    private readonly double[] _scores;
    private readonly int[] _offered;
    private RunningMoments _covered;

    public QuickTrial(FilterGrid grid, BayesianPolicy policy, int arms, long seed)
    {
        _filter = new AutoFilter(grid);
        _belief = new AutoBelief(arms, grid);
        _policy = policy;
        _rng = new Rng(seed);
        _offered = [.. Enumerable.Range(0, arms)];
        _arms = Array.ConvertAll(_offered, _ => new double[AutoArm.Size]);
        _scores = new double[arms];
    }

    /// <summary>The share of the intervals of ± 2 sd that held the true mean.</summary>
    public double Coverage => _covered.Mean;

    /// <summary>For each arm with enough clicks at each checkpoint, its sd over the binomial one.</summary>
    public List<double> SdRatios { get; } = [];

    /// <summary>Returns the regret as a share of that of random play.</summary>
    public double Play(Scenario scenario)
    {
        var luck = Array.ConvertAll(_offered, _ => new Rng((long)(_rng.NextWord() >> 1)));
        var untilSuccess = Array.ConvertAll(luck, Exponential);
        var waiting = new Queue<(int Arm, int Step, RewardStatistics Rewards)>();
        var maxRun = scenario.Probability(0, 0) == 1 ? 1 : MaxStepsPerChoice;
        var segments = scenario.Horizon / Scenario.SegmentSteps;
        var regret = 0.0;
        var randomRegret = 0.0;
        for (var segment = 0; segment < segments; segment++)
        {
            var step = segment * Scenario.SegmentSteps;
            var end = step + Scenario.SegmentSteps;
            var probabilities = Array.ConvertAll(_offered, arm => scenario.Probability(arm, end - Scenario.SegmentSteps));
            var amounts = Array.ConvertAll(_offered, arm => scenario.Amount(arm, end - Scenario.SegmentSteps));
            var means = Array.ConvertAll(_offered, arm => probabilities[arm] * amounts[arm]);
            var best = scenario.Goal == Goal.Minimize ? means.Min() : means.Max();
            randomRegret += Scenario.SegmentSteps * Math.Abs(best - means.Average());
            while (step < end)
            {
                var due = (step / scenario.Batch * scenario.Batch) - scenario.Delay;
                while (waiting.TryPeek(out var late) && late.Step < due)
                {
                    Learn(late.Arm, late.Step, late.Rewards);
                    waiting.Dequeue();
                }

                var arm = Choose(step, scenario.Goal);
                var last = Math.Min(end, step + Math.Min(maxRun, 1 + (step / (StepsPerRunLength * scenario.Arms))));
                regret += (last - step) * Math.Abs(best - means[arm]);

                var successes = CountSuccesses(last - step, probabilities[arm], ref untilSuccess[arm], luck[arm]);
                var rewards = new RunningMoments(last - step - successes, Mean: 0, Spread: 0);
                for (var success = 0; success < successes; success++)
                    rewards = rewards.Add(amounts[arm] * LogNormal(scenario.Spread, luck[arm]));
                waiting.Enqueue((arm, step, new RewardStatistics(rewards.Count, rewards.Mean, rewards.Spread)));
                step = last;
            }

            if ((segment + 1) * Checkpoints / segments > segment * Checkpoints / segments)
                CheckIntervals(end, means, scenario.IsStill);
        }

        return regret / randomRegret;
    }

    /// <summary>Returns (reward − random's) / (each row's best − random's).</summary>
    public double Play(double[][] table)
    {
        var lift = 0.0;
        var bestLift = 0.0;
        for (var step = 0; step < table.Length; step++)
        {
            var row = table[step];
            var arm = Choose(step, Goal.Maximize);
            Learn(arm, step, RewardStatistics.Of(row[arm]));
            var average = row.Average();
            lift += row[arm] - average;
            bestLift += row.Max() - average;
        }

        return lift / bestLift;
    }

    private static double Exponential(Rng rng) => -Math.Log(1 - rng.NextDouble());

    private static double LogNormal(double spread, Rng rng) =>
        spread > 0 ? Math.Exp(spread * (rng.NextNormal() - (spread / 2))) : 1;

    /// <summary>
    /// A success comes once the hazards of an arm's plays add up to an exponential draw. On average it leaves half of its own
    /// play's hazard unused.
    /// </summary>
    private static int CountSuccesses(int plays, double probability, ref double untilSuccess, Rng rng)
    {
        if (probability == 1)
            return plays;

        var hazard = -Math.Log(1 - probability);
        var successes = 0;
        for (untilSuccess -= plays * hazard; untilSuccess < 0; successes++)
            untilSuccess += Exponential(rng) + (hazard / 2);
        return Math.Min(successes, plays);
    }

    private int Choose(int step, Goal goal)
    {
        // Both numbers are always drawn, so that a forced play does not shift the later draws.
        _belief.Load(_shared, _arms, step);
        var isForced = _rng.NextDouble() < _belief.ExplorationRate;
        var forced = _rng.Next(_offered.Length);
        _policy.Score(_belief, new Turn { Rng = _rng, Offered = _offered, Step = step + 1, Goal = goal }, _scores);
        for (var arm = 0; arm < _scores.Length; arm++)
            _scores[arm] *= goal.Sign();
        return isForced ? forced : Choice.Largest(_scores, _offered, _rng);
    }

    private void Learn(int arm, int step, RewardStatistics rewards)
    {
        _filter.Update(_arms[arm], _shared, step, rewards);
    }

    private void CheckIntervals(int step, double[] means, bool isStill)
    {
        _belief.Load(_shared, _arms, step);
        foreach (var arm in _offered)
        {
            var sd = Math.Sqrt(_belief.Variance(arm));
            _covered = _covered.Add(Math.Abs(_belief.Mean(arm) - means[arm]) <= 2 * sd ? 1 : 0);
            ref var state = ref AutoArm.Over(_arms[arm]);
            if (isStill && state.Count * state.Rewards.Mean >= ClicksForSd)
                SdRatios.Add(sd / Math.Sqrt(state.Rewards.Mean * (1 - state.Rewards.Mean) / state.Count));
        }
    }
}
