using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="FeatureEnvironment"/> with fixed features, for a block of trials.</summary>
/// <param name="block">The trials.</param>
/// <param name="design">The arms and weights.</param>
/// <param name="noiseSd">σ for a linear model, or null for a logistic one.</param>
internal sealed unsafe class FeatureLaneEnvironment<T>(TrialBlock<T> block, Design design, double? noiseSd)
    : LaneEnvironment<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneStream<T> _drift = block.Normals(Purpose.Drift, design.Size);
    private readonly Rows<T> _states = block.NewRows(design.Size);

    [MethodImpl(Lanes.Loop)]
    public override void Advance()
    {
        var draws = _drift.Draws;
        for (var weight = 0; weight < design.Size; weight++)
        {
            T* states = _states[weight];
            T* normals = draws[weight];
            var gamma = Block.Step == 1 ? 0 : design.Gammas[weight];
            var stepSd = T.Of(Math.Sqrt((1 - gamma) * (1 + gamma)));
            for (nint i = 0; i < Lanes<T>.Row; i++)
                states[i] = (T.Of(gamma) * states[i]) + (stepSd * normals[i]);
        }

        design.Predict(_states, Means);
        if (noiseSd is null)
            Sigmoid.Apply(Means.Start, design.Arms);
    }

    public override LaneStream<T> Noise(Purpose purpose, int rewards) =>
        noiseSd is null ? Block.Uniforms(purpose, rewards) : Block.Normals(purpose, rewards);

    [MethodImpl(Lanes.Loop)]
    public override void ComputeRewards(T* levels, T* scales, T* noise, T* rewards)
    {
        if (noiseSd is not { } sd)
        {
            base.ComputeRewards(levels, scales, noise, rewards);
            return;
        }

        for (nint i = 0; i < Lanes<T>.Row; i++)
            rewards[i] = levels[i] + (T.Of(sd) * noise[i]);
    }
}
