using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The hindsight oracle for a block of trials. It sees every arm at every step, so all trials share its variances.
/// </summary>
internal sealed unsafe class LaneOracle<T>(Ar1Parameters[] laws, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneNormals<T> _noise = new(memory, laws.Length);
    private readonly T* _means = memory.Rows<T>(laws.Length);
    private readonly T* _best = memory.Rows<T>(1);
    private readonly T* _earned = memory.Rows<T>(1);
    private readonly double[] _variances = new double[laws.Length];

    /// <summary>The true mean of the oracle's arm, summed over the steps so far.</summary>
    public T* Reward { get; } = memory.Rows<T>(1);

    public void Start(EnvironmentPlan plan, long firstTrial)
    {
        _noise.Reset(plan, firstTrial, Purpose.Oracle);
        Lanes<T>.Fill(Reward, 0);
        Lanes<T>.Fill(_best, double.NegativeInfinity);
        for (var arm = 0; arm < laws.Length; arm++)
        {
            Lanes<T>.Fill(_means + (arm * Lanes<T>.Row), laws[arm].Mean);
            _variances[arm] = laws[arm].Variance;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Play(LaneEnvironment<T> environment)
    {
        T* noise = _noise.Next(), truth = environment.Means, means = _means;
        for (var arm = 0; arm < laws.Length; arm++, noise += Lanes<T>.Row, truth += Lanes<T>.Row, means += Lanes<T>.Row)
        {
            ref readonly var law = ref laws[arm];
            var gain = _variances[arm] / (_variances[arm] + law.NoiseVariance);
            _variances[arm] = law.Widen(gain * law.NoiseVariance);
            for (var i = 0; i < Lanes<T>.Row; i++)
            {
                var mean = means[i];
                _earned[i] = T.Select(T.Less(_best[i], mean), truth[i], _earned[i]);
                _best[i] = T.Max(_best[i], mean);
                var reward = T.Fma(T.Of(law.Noise), noise[i], truth[i]);
                means[i] = law.Revert(T.Fma(T.Of(gain), reward - mean, mean));
            }
        }

        for (var i = 0; i < Lanes<T>.Row; i++)
        {
            Reward[i] += _earned[i];
            _best[i] = T.Of(double.NegativeInfinity);
        }
    }
}
