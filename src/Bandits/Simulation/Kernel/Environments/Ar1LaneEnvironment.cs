using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="Ar1Environment"/> for a block of trials. An arm's level is θ, and its scale σ.</summary>
internal sealed unsafe class Ar1LaneEnvironment<T> : LaneEnvironment<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Ar1Parameters[] _arms;
    private readonly (double Low, double High)? _clip;
    private readonly LaneStream<T> _drift;

    public Ar1LaneEnvironment(TrialBlock<T> block, Ar1Parameters[] arms, (double Low, double High)? clip)
        : base(block, levelsAreMeans: clip is null)
    {
        _arms = arms;
        _clip = clip;
        _drift = block.Normals(Purpose.Drift, arms.Length);
        for (var arm = 0; arm < arms.Length; arm++)
            Scales[arm] = arms[arm].Noise;
    }

    [MethodImpl(Lanes.Loop)]
    public override void Advance()
    {
        T* normals = _drift.Draws.Start;
        T* levels = Levels.Start;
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
                ClippedNormal.Means(Levels[arm], Lanes<T>.Row, _arms[arm].Noise, low, high, Means[arm]);
        }
    }

    public override LaneStream<T> Noise(Purpose purpose, int rewards) => Block.Normals(purpose, rewards);

    [MethodImpl(Lanes.Loop)]
    public override void ComputeRewards(T* levels, T* scales, T* noise, T* rewards)
    {
        var (low, high) = _clip ?? (double.NegativeInfinity, double.PositiveInfinity);
        var lows = T.Of(low);
        var highs = T.Of(high);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            rewards[i] = T.Min(T.Max(T.Fma(scales[i], noise[i], levels[i]), lows), highs);
    }
}
