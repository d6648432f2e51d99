using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>One policy's Kalman filters and running totals for a block of trials.</summary>
internal abstract unsafe class LanePlayer<T>(int arms, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    public T* Reward { get; } = memory.Rows<T>(1);

    public T* Explored { get; } = memory.Rows<T>(1);

    /// <summary>A row for each arm.</summary>
    public T* Plays { get; } = memory.Rows<T>(arms);

    public abstract void Start(EnvironmentPlan plan, long firstTrial);

    public abstract void Play(LaneEnvironment<T> environment);
}

/// <summary>The rule is a type argument so that it is compiled into the loop.</summary>
internal sealed unsafe class LanePlayer<T, TRule>(Ar1Law[] laws, bool countsPlays, LaneMemory memory)
    : LanePlayer<T>(laws.Length, memory)
    where T : unmanaged, ILanes<T>
    where TRule : struct, ILaneRule
{
    private readonly LaneNormals<T> _normals = new(memory, laws.Length);
    private readonly T* _means = memory.Rows<T>(laws.Length);
    private readonly T* _variances = memory.Rows<T>(laws.Length);
    private readonly T* _scores = memory.Rows<T>(laws.Length);
    private readonly T* _best = memory.Rows<T>(1);
    private readonly Xoshiro[] _tieBreakers = new Xoshiro[Lanes.Block];

    public override void Start(EnvironmentPlan plan, long firstTrial)
    {
        _normals.Reset(plan, firstTrial, Purpose.Policy);
        for (var lane = 0; lane < Lanes.Block; lane++)
            _tieBreakers[lane] = plan.Key(firstTrial + lane, Purpose.Policy).Uniforms;

        Lanes<T>.Fill(Reward, 0);
        Lanes<T>.Fill(Explored, 0);
        Lanes<T>.Fill(Plays, 0, laws.Length);
        for (var arm = 0; arm < laws.Length; arm++)
        {
            Lanes<T>.Fill(_means + (arm * Lanes<T>.Row), laws[arm].Mean);
            Lanes<T>.Fill(_variances + (arm * Lanes<T>.Row), laws[arm].Variance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Play(LaneEnvironment<T> environment)
    {
        if (Score(TRule.Draws ? _normals.Next() : _means))
            BreakTies();
        if (countsPlays)
            CountPlays();
        Learn(environment.Means, environment.Noise);
    }

    /// <summary>Scores every arm and finds each trial's best score. Returns whether some trial may have a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Score(T* normals)
    {
        T* means = _means, variances = _variances, scores = _scores;
        ReadOnlySpan<Ar1Law> arms = laws;
        T tied = default;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            var best = T.Of(double.NegativeInfinity);
            var at = lanes;
            foreach (ref readonly var law in arms)
            {
                var score = TRule.Score(law, means[at], variances[at], normals[at]);
                scores[at] = score;
                tied |= T.Equal(score, best);
                best = T.Max(best, score);
                at += Lanes<T>.Row;
            }

            _best[lanes] = best;
        }

        return T.Any(tied);
    }

    /// <summary>Leaves each trial one arm with the best score, drawn as <see cref="Choice.Largest"/> would draw it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BreakTies()
    {
        var end = (double*)_scores + (laws.Length * Lanes.Block);
        for (var lane = 0; lane < Lanes.Block; lane++)
        {
            var best = ((double*)_best)[lane];
            var winners = 0;
            for (var score = (double*)_scores + lane; score < end; score += Lanes.Block)
                winners += *score == best ? 1 : 0;
            if (winners == 1)
                continue;

            var skip = _tieBreakers[lane].Next(winners);
            for (var score = (double*)_scores + lane; score < end; score += Lanes.Block)
            {
                if (*score == best && skip-- != 0)
                    *score = double.NegativeInfinity;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountPlays()
    {
        T* means = _means, scores = _scores, plays = Plays;
        nint end = laws.Length * Lanes<T>.Row;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            T best = _best[lanes], bestMean = T.Of(double.NegativeInfinity), playedMean = default;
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
        T* means = _means, variances = _variances, scores = _scores;
        ReadOnlySpan<Ar1Law> arms = laws;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            T best = _best[lanes], mean = default, variance = default, truth = default, noiseSd = default, noiseVariance = default;
            var at = lanes;
            foreach (ref readonly var law in arms)
            {
                var played = T.Equal(scores[at], best);
                mean |= played & means[at];
                variance |= played & variances[at];
                truth |= played & truths[at];
                noiseSd |= played & T.Of(law.Noise);
                noiseVariance |= played & T.Of(law.NoiseVariance);
                at += Lanes<T>.Row;
            }

            var gain = variance / (variance + noiseVariance);
            mean = T.Fma(gain, T.Fma(noiseSd, noise[lanes], truth) - mean, mean);
            variance = gain * noiseVariance;
            Reward[lanes] += truth;

            at = lanes;
            foreach (ref readonly var law in arms)
            {
                var played = T.Equal(scores[at], best);
                means[at] = law.Revert(T.Select(played, mean, means[at]));
                variances[at] = law.Widen(T.Select(played, variance, variances[at]));
                at += Lanes<T>.Row;
            }
        }
    }
}
