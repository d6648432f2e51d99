using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="Ar1Belief"/> for a block of trials.</summary>
internal sealed unsafe class Ar1LaneBelief<T>(TrialBlock<T> block, Ar1Parameters[] arms) : IndependentLaneBelief<T>
    where T : unmanaged, ILanes<T>
{
    private readonly LaneStream<T> _normals = block.Normals(Purpose.Policy, arms.Length);
    private readonly Rows<T> _means = block.NewRows(arms.Length);
    private readonly Rows<T> _variances = block.NewRows(arms.Length);

    public override void Reset()
    {
        for (var arm = 0; arm < arms.Length; arm++)
        {
            Lanes<T>.Fill(_means[arm], arms[arm].Mean);
            Lanes<T>.Fill(_variances[arm], arms[arm].Variance);
        }
    }

    public override Rows<T> Means() => _means;

    public override double UcbWidth(int arm) => arms[arm].UcbWidth;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Variances(int arm, T* durable, T* whole)
    {
        DurableSds(arm, durable);
        T* variances = _variances[arm];
        var noiseVariance = T.Of(arms[arm].NoiseVariance);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            durable[i] *= durable[i];
            whole[i] = variances[i] + noiseVariance;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void DurableSds(int arm, T* sds)
    {
        ref readonly var parameters = ref arms[arm];
        T* variances = _variances[arm];
        for (nint i = 0; i < Lanes<T>.Row; i++)
            sds[i] = parameters.DurableSd(variances[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void DrawOrder(LaneGenerator<T> uniforms, Rows<T> draws, bool durable)
    {
        T* normals = _normals.Draws.Start;
        T* means = _means.Start;
        T* variances = _variances.Start;
        nint at = 0;
        foreach (ref readonly var arm in arms.AsSpan())
        {
            for (var end = at + Lanes<T>.Row; at < end; at++)
            {
                var sd = durable ? arm.DurableSd(variances[at]) : T.Sqrt<double>(variances[at]);
                draws.Start[at] = T.Fma(sd, normals[at], means[at]);
            }
        }
    }

    // Gathering the played arm first takes one division, however many arms there are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Learn(Rows<T> played, T* rewards)
    {
        T* means = _means.Start;
        T* variances = _variances.Start;
        ReadOnlySpan<Ar1Parameters> parameters = arms;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var mean = means[i];
            var variance = variances[i];
            var noiseVariance = T.Of(parameters[0].NoiseVariance);
            var at = i;
            foreach (ref readonly var arm in parameters[1..])
            {
                at += Lanes<T>.Row;
                var mask = played.Start[at];
                mean = T.Select(mask, means[at], mean);
                variance = T.Select(mask, variances[at], variance);
                noiseVariance = T.Select(mask, T.Of(arm.NoiseVariance), noiseVariance);
            }

            var gain = variance / (variance + noiseVariance);
            mean = T.Fma(gain, rewards[i] - mean, mean);
            variance = gain * noiseVariance;

            at = i;
            foreach (ref readonly var arm in parameters)
            {
                var mask = played.Start[at];
                means[at] = arm.Revert(T.Select(mask, mean, means[at]));
                variances[at] = arm.Widen(T.Select(mask, variance, variances[at]));
                at += Lanes<T>.Row;
            }
        }
    }

    // All trials then have the same variances, so only the first lane's are kept up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
}
