using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// <see cref="Ar1Belief"/> for a block of trials. Learning only works out the played arm's new filter. Putting that back and
/// moving every arm on is left to the next draw, which has time to spare while it waits for its roots and divisions.
/// </summary>
internal sealed unsafe class Ar1LaneBelief<T>(TrialBlock<T> block, Ar1Parameters[] arms) : IndependentLaneBelief<T>
    where T : unmanaged, ILanes<T>
{
    private readonly LaneStream<T> _normals = block.Normals(Purpose.Policy, arms.Length);
    private readonly Rows<T> _means = block.NewRows(arms.Length);
    private readonly Rows<T> _variances = block.NewRows(arms.Length);
    private readonly double[] _indices = [.. Enumerable.Range(0, arms.Length).Select(arm => (double)arm)];
    private readonly double[] _noiseVariances = Array.ConvertAll(arms, arm => arm.NoiseVariance);

    // Rows with the played arm's index, mean, variance and noise variance.
    private readonly Rows<T> _played = block.NewRows(4);

    // Whether the played arm has yet to be put back, and every arm to move on.
    private bool _isBehind;

    public override void Reset()
    {
        _isBehind = false;
        for (var arm = 0; arm < arms.Length; arm++)
        {
            Lanes<T>.Fill(_means[arm], arms[arm].Mean);
            Lanes<T>.Fill(_variances[arm], arms[arm].Variance);
        }
    }

    public override Rows<T> Means()
    {
        CatchUp();
        return _means;
    }

    public override double UcbWidth(int arm) => arms[arm].UcbWidth;

    [MethodImpl(Lanes.Loop)]
    public override void Variances(int arm, T* durable, T* total)
    {
        DurableSds(arm, durable);
        T* variances = _variances[arm];
        var noiseVariance = T.Of(arms[arm].NoiseVariance);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            durable[i] *= durable[i];
            total[i] = variances[i] + noiseVariance;
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void DurableSds(int arm, T* sds)
    {
        CatchUp();
        ref readonly var parameters = ref arms[arm];
        T* variances = _variances[arm];
        for (nint i = 0; i < Lanes<T>.Row; i++)
            sds[i] = parameters.DurableSd(variances[i]);
    }

    [MethodImpl(Lanes.Loop)]
    public override void DrawScores(LaneGenerator<T> uniforms, Rows<T> draws, bool durable)
    {
        T* normals = _normals.Draws.Start;
        if (!_isBehind)
        {
            for (var arm = 0; arm < arms.Length; arm++, normals += Lanes<T>.Row)
            {
                for (nint i = 0; i < Lanes<T>.Row; i++)
                    draws[arm][i] = T.Fma(Sd(arms[arm], _variances[arm][i], durable), normals[i], _means[arm][i]);
            }
        }
        else if (durable)
        {
            CatchUp(normals, draws.Start, durable: true);
        }
        else
        {
            CatchUp(normals, draws.Start, durable: false);
        }
    }

    // Gathering the played arm first takes one division, however many arms there are.
    [MethodImpl(Lanes.Loop)]
    public override void Learn(Rows<T> played, T* rewards)
    {
        CatchUp();
        T* means = _played[1];
        T* variances = _played[2];
        T* noiseVariances = _played[3];
        Lanes<T>.Gather(played.Start, _means.Start, _indices, means, _played[0]);
        Lanes<T>.Gather(played.Start, _variances.Start, _noiseVariances, variances, noiseVariances);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            Ar1Parameters.Update(ref means[i], ref variances[i], rewards[i], noiseVariances[i]);
        _isBehind = true;
    }

    // All trials then have the same variances, so only the first lane's are kept up.
    [MethodImpl(Lanes.Loop)]
    public override void LearnAll(Rows<T> rewards)
    {
        for (var arm = 0; arm < arms.Length; arm++)
        {
            ref readonly var parameters = ref arms[arm];
            ref var variance = ref *(double*)_variances[arm];
            var gain = variance / (variance + parameters.NoiseVariance);
            variance = parameters.Widen(gain * parameters.NoiseVariance);

            T* means = _means[arm];
            T* row = rewards[arm];
            for (nint i = 0; i < Lanes<T>.Row; i++)
                means[i] = parameters.Revert(T.Fma(T.Of(gain), row[i] - means[i], means[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sd(in Ar1Parameters arm, T variance, bool durable) =>
        durable ? arm.DurableSd(variance) : T.Sqrt<double>(variance);

    [MethodImpl(Lanes.Loop)]
    private void CatchUp()
    {
        if (_isBehind)
            CatchUp(normals: null, draws: null, durable: null);
    }

    // It draws too, unless durable is null. Each caller names a constant, and so gets a loop with no branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CatchUp(T* normals, T* draws, bool? durable)
    {
        _isBehind = false;
        T* means = _means.Start;
        T* variances = _variances.Start;
        T* played = _played.Start;
        T index = default;
        foreach (ref readonly var arm in arms.AsSpan())
        {
            for (nint i = 0; i < Lanes<T>.Row; i++)
            {
                var wasPlayed = T.Equal(index, played[i]);
                var mean = arm.Revert(T.Select(wasPlayed, (played + Lanes<T>.Row)[i], means[i]));
                var variance = arm.Widen(T.Select(wasPlayed, (played + (2 * Lanes<T>.Row))[i], variances[i]));
                means[i] = mean;
                variances[i] = variance;
                if (durable is { } isDurable)
                    draws[i] = T.Fma(Sd(arm, variance, isDurable), normals[i], mean);
            }

            index += T.Of(1.0);
            means += Lanes<T>.Row;
            variances += Lanes<T>.Row;
            normals += Lanes<T>.Row;
            draws += Lanes<T>.Row;
        }
    }
}
