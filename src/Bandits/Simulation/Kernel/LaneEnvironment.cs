using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="Ar1Environment"/> for a block of trials.</summary>
internal sealed unsafe class LaneEnvironment<T>(Ar1Parameters[] armParameters, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneNormals<T> _drift = new(memory, armParameters.Length);
    private readonly LaneNormals<T> _noise = new(memory, 1);
    private bool _started;

    /// <summary>The true means, a row for each arm.</summary>
    public T* Means { get; } = memory.Rows<T>(armParameters.Length);

    /// <summary>This step's standard noise. One draw serves every arm, since each policy sees only one.</summary>
    public T* Noise { get; private set; }

    /// <summary>The best true mean, summed over the steps so far.</summary>
    public T* BestTotal { get; } = memory.Rows<T>(1);

    public void Start(EnvironmentPlan plan, long firstTrial)
    {
        _drift.Reset(plan, firstTrial, Purpose.Drift);
        _noise.Reset(plan, firstTrial, Purpose.Noise);
        _started = false;
        Lanes<T>.Fill(BestTotal, 0);
        for (var arm = 0; arm < armParameters.Length; arm++)
            Lanes<T>.Fill(Means + (arm * Lanes<T>.Row), armParameters[arm].Mean);
    }

    /// <summary>Moves to the next step. The first step leaves the long-run mean by a whole standard deviation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        Noise = _noise.Next();
        T* normals = _drift.Next();
        T* means = Means;
        var arms = armParameters;
        var started = _started;
        for (nint lanes = 0; lanes < Lanes<T>.Row; lanes++)
        {
            var best = T.Of(double.NegativeInfinity);
            var at = lanes;
            foreach (ref readonly var parameters in arms.AsSpan())
            {
                var mean = T.Fma(T.Of(started ? parameters.StepSd : parameters.Sd), normals[at], parameters.Revert(means[at]));
                means[at] = mean;
                best = T.Max(best, mean);
                at += Lanes<T>.Row;
            }

            BestTotal[lanes] += best;
        }

        _started = true;
    }
}
