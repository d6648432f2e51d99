using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The hindsight oracle for a block of trials. It sees every arm at every step, so all trials share its variances.
/// </summary>
internal sealed unsafe class LaneOracle<T>(Ar1Parameters[] armParameters, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneNormals<T> _noise = new(memory, armParameters.Length);
    private readonly T* _means = memory.Rows<T>(armParameters.Length);
    private readonly T* _best = memory.Rows<T>(1);
    private readonly T* _earned = memory.Rows<T>(1);
    private readonly double[] _variances = new double[armParameters.Length];

    /// <summary>The true mean of the oracle's arm, summed over the steps so far.</summary>
    public T* Reward { get; } = memory.Rows<T>(1);

    public void Start(EnvironmentPlan plan, long firstTrial)
    {
        _noise.Reset(plan, firstTrial, Purpose.Oracle);
        Lanes<T>.Fill(Reward, 0);
        Lanes<T>.Fill(_best, double.NegativeInfinity);
        for (var arm = 0; arm < armParameters.Length; arm++)
        {
            Lanes<T>.Fill(_means + (arm * Lanes<T>.Row), armParameters[arm].Mean);
            _variances[arm] = armParameters[arm].Variance;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Play(LaneEnvironment<T> environment)
    {
        T* noise = _noise.Next();
        T* truth = environment.Means;
        T* means = _means;
        for (var arm = 0; arm < armParameters.Length; arm++, noise += Lanes<T>.Row, truth += Lanes<T>.Row, means += Lanes<T>.Row)
        {
            ref readonly var parameters = ref armParameters[arm];
            var gain = _variances[arm] / (_variances[arm] + parameters.NoiseVariance);
            _variances[arm] = parameters.Widen(gain * parameters.NoiseVariance);
            for (var i = 0; i < Lanes<T>.Row; i++)
            {
                var mean = means[i];
                _earned[i] = T.Select(T.Less(_best[i], mean), truth[i], _earned[i]);
                _best[i] = T.Max(_best[i], mean);
                var reward = T.Fma(T.Of(parameters.Noise), noise[i], truth[i]);
                means[i] = parameters.Revert(T.Fma(T.Of(gain), reward - mean, mean));
            }
        }

        for (var i = 0; i < Lanes<T>.Row; i++)
        {
            Reward[i] += _earned[i];
            _best[i] = T.Of(double.NegativeInfinity);
        }
    }
}
