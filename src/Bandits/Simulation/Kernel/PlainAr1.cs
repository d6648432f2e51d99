namespace PsOrleans.Bandits;

/// <summary>
/// The cells whose tallies are defined by the kernel: their shards are whole blocks, and their trials are added up four at a
/// time. Every other cell is added up trial by trial, and so has the same bits in the kernel as on the general path. Stored runs
/// depend on which cells these are.
/// </summary>
internal static class PlainAr1
{
    private const int MaxArms = 1000;

    public static bool Is(Model model) =>
        model is Ar1Model { Clip: null, HasLateRewards: false, Goal: Goal.Maximize, ArmCount: <= MaxArms };

    public static bool Is(Model model, Policy policy) => Is(model) && policy switch
    {
        BayesianPolicy { Assume: not null } => false,
        UniformRandom or PredictiveSampling or ThompsonSampling or PredictiveUcb or PredictiveIds or Greedy => true,
        _ => false,
    };
}
