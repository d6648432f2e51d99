using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="Ar1Environment"/> for a block of trials.</summary>
internal sealed unsafe class Ar1LaneEnvironment<T> : LaneEnvironment<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Ar1Parameters[] _arms;
    private readonly (double Low, double High)? _clip;
    private readonly LaneStream<T> _drift;

    // θ. Without clipping it is the true mean.
    private readonly Rows<T> _levels;

    public Ar1LaneEnvironment(TrialBlock<T> block, Ar1Parameters[] arms, (double Low, double High)? clip)
        : base(block)
    {
        _arms = arms;
        _clip = clip;
        _drift = block.Normals(Purpose.Drift, arms.Length);
        _levels = clip is null ? Means : block.NewRows(arms.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance()
    {
        T* normals = _drift.Draws.Start;
        T* levels = _levels.Start;
        var isFirst = Block.Step == 1;
        foreach (ref readonly var arm in _arms.AsSpan())
        {
            // The first step leaves the long-run mean by a whole standard deviation.
            if (isFirst)
                Lanes<T>.Fill(levels, arm.Mean);
            var sd = T.Of(isFirst ? arm.Sd : arm.StepSd);
            var gamma = T.Of(arm.Gamma);
            var mean = T.Of(arm.Mean);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                levels[i] = T.Fma(sd, normals[i], T.Fma(gamma, levels[i] - mean, mean));
            levels += Lanes<T>.Row;
            normals += Lanes<T>.Row;
        }

        if (_clip is var (low, high))
        {
            for (var arm = 0; arm < _arms.Length; arm++)
                ClippedNormal.Means(_levels[arm], Lanes<T>.Row, _arms[arm].Noise, low, high, Means[arm]);
        }
    }

    public override LaneStream<T> Noise(Purpose purpose, int rewards) => Block.Normals(purpose, rewards);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void DrawRewards(T* noise, int stride, Rows<T> rewards)
    {
        T* levels = _levels.Start;
        T* row = rewards.Start;
        foreach (ref readonly var arm in _arms.AsSpan())
        {
            var sd = T.Of(arm.Noise);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                row[i] = T.Fma(sd, noise[i], levels[i]);
            levels += Lanes<T>.Row;
            row += Lanes<T>.Row;
            noise += stride;
        }

        if (_clip is var (low, high))
        {
            for (var reward = rewards.Start; reward < row; reward++)
                *reward = T.Min(T.Max(*reward, T.Of(low)), T.Of(high));
        }
    }
}
