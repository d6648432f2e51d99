using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>One policy's Kalman filters and running totals for a block of trials. A subclass scores the arms.</summary>
/// <param name="armParameters">The arms.</param>
/// <param name="draws">How many normals a step takes.</param>
/// <param name="countsPlays">Whether to count plays and exploration.</param>
/// <param name="memory">Where the rows live.</param>
internal abstract unsafe class LanePlayer<T>(Ar1Parameters[] armParameters, int draws, bool countsPlays, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneNormals<T>? _normals = draws > 0 ? new(memory, draws) : null;
    private readonly Xoshiro[] _tieBreakers = new Xoshiro[Lanes.Block];

    public T* Reward { get; } = memory.Rows<T>(1);

    public T* Explored { get; } = memory.Rows<T>(1);

    /// <summary>A row for each arm.</summary>
    public T* Plays { get; } = memory.Rows<T>(armParameters.Length);

    protected Ar1Parameters[] ArmParameters => armParameters;

    protected T* Means { get; } = memory.Rows<T>(armParameters.Length);

    protected T* Variances { get; } = memory.Rows<T>(armParameters.Length);

    protected T* Scores { get; } = memory.Rows<T>(armParameters.Length);

    protected T* Best { get; } = memory.Rows<T>(1);

    /// <summary>Which step this is, from 1.</summary>
    protected long Step { get; private set; }

    public void Start(EnvironmentPlan plan, long firstTrial)
    {
        Step = 0;
        _normals?.Reset(plan, firstTrial, Purpose.Policy);
        for (var lane = 0; lane < Lanes.Block; lane++)
            _tieBreakers[lane] = plan.Key(firstTrial + lane, Purpose.Policy).Uniforms;

        Lanes<T>.Fill(Reward, 0);
        Lanes<T>.Fill(Explored, 0);
        Lanes<T>.Fill(Plays, 0, armParameters.Length);
        for (var arm = 0; arm < armParameters.Length; arm++)
        {
            Lanes<T>.Fill(Means + (arm * Lanes<T>.Row), armParameters[arm].Mean);
            Lanes<T>.Fill(Variances + (arm * Lanes<T>.Row), armParameters[arm].Variance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Play(LaneEnvironment<T> environment)
    {
        Step++;
        if (Score(_normals is null ? Means : _normals.Next()))
            BreakTies();
        if (countsPlays)
            CountPlays();
        Learn(environment.Means, environment.Noise);
    }

    /// <summary>Fills in the scores and each trial's best one. Returns whether some trial may have a tie.</summary>
    protected abstract bool Score(T* normals);

    /// <summary>Leaves each trial one arm with the best score, drawn as <see cref="Choice.Largest"/> would draw it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BreakTies()
    {
        var end = (double*)Scores + (armParameters.Length * Lanes.Block);
        for (var lane = 0; lane < Lanes.Block; lane++)
        {
            var best = ((double*)Best)[lane];
            var winners = 0;
            for (var score = (double*)Scores + lane; score < end; score += Lanes.Block)
                winners += *score == best ? 1 : 0;
            if (winners == 1)
                continue;

            var skip = _tieBreakers[lane].Next(winners);
            for (var score = (double*)Scores + lane; score < end; score += Lanes.Block)
            {
                if (*score != best)
                    continue;
                if (skip != 0)
                    *score = double.NegativeInfinity;
                skip--;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountPlays()
    {
        T* means = Means;
        T* scores = Scores;
        T* plays = Plays;
        nint end = armParameters.Length * Lanes<T>.Row;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            T best = Best[lanes];
            T bestMean = T.Of(double.NegativeInfinity);
            T playedMean = default;
            for (var at = lanes; at < end; at += Lanes<T>.Row)
            {
                var played = T.Equal(scores[at], best);
                plays[at] += played & T.Of(1.0);
                playedMean |= played & means[at];
                bestMean = T.Max(bestMean, means[at]);
            }

            Explored[lanes] += T.Less(playedMean, bestMean) & T.Of(1.0);
        }
    }

    /// <summary>Gathers each trial's played arm, updates its filter, and moves every arm on by a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Learn(T* truths, T* noise)
    {
        T* means = Means;
        T* variances = Variances;
        T* scores = Scores;
        ReadOnlySpan<Ar1Parameters> arms = armParameters;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            T best = Best[lanes];
            T mean = default;
            T variance = default;
            T truth = default;
            T noiseSd = default;
            T noiseVariance = default;
            var at = lanes;
            foreach (ref readonly var parameters in arms)
            {
                var played = T.Equal(scores[at], best);
                mean |= played & means[at];
                variance |= played & variances[at];
                truth |= played & truths[at];
                noiseSd |= played & T.Of(parameters.Noise);
                noiseVariance |= played & T.Of(parameters.NoiseVariance);
                at += Lanes<T>.Row;
            }

            var gain = variance / (variance + noiseVariance);
            mean = T.Fma(gain, T.Fma(noiseSd, noise[lanes], truth) - mean, mean);
            variance = gain * noiseVariance;
            Reward[lanes] += truth;

            at = lanes;
            foreach (ref readonly var parameters in arms)
            {
                var played = T.Equal(scores[at], best);
                means[at] = parameters.Revert(T.Select(played, mean, means[at]));
                variances[at] = parameters.Widen(T.Select(played, variance, variances[at]));
                at += Lanes<T>.Row;
            }
        }
    }
}
