namespace PsOrleans.Bandits;

/// <summary>The paper's measures of information, in nats, for unclipped <c>ar1</c> models and <c>modulated</c> ones.</summary>
public static class Information
{
    private const int MaxHorizon = 10_000_000;
    private const int MaxTrials = 10_000_000;
    // The foresight benchmark is the same at every step. It is sampled this often for each trial, at most.
    private const int MaxBenchmarkDrawsPerTrial = 100;
    private const double NegligibleRegret = 1e-12;

    // Keeps the logarithm finite.
    private const double MinUnexplainedShare = 1e-300;
    /// <summary>
    /// The predictive information of each step, Δₜ = I(Rₜ₊₁…; Rₜ | R₁…Rₜ₋₁): the new information that all arms' rewards give
    /// about future rewards. It is exact for <c>ar1</c>, and for <c>modulated</c> the mean over simulated trials.
    /// </summary>
    /// <param name="model">The bandit.</param>
    /// <param name="horizon">How many steps to return.</param>
    /// <param name="trials">How many trials to average.</param>
    /// <param name="seed">The seed of those trials.</param>
    /// <exception cref="BadInputException">The model is not valid, or of another kind.</exception>
    public static IReadOnlyList<double> Predictive(Model model, int horizon, int trials = 10_000, long seed = 1)
    {
        Check(model, horizon, trials);
        var environment = model.CreateEnvironment();
        var belief = model.CreateBelief();
        var rng = new Rng(seed);
        var information = new double[horizon];
        var draws = new double[model.ArmCount];
        trials = model is Ar1Model ? 1 : trials;
        for (var trial = 0; trial < trials; trial++)
        {
            belief.Reset();
            environment.Start(rng);
            for (var step = 0; step < horizon; step++, belief.Advance(), environment.Advance(rng))
            {
                belief.DrawDurable(rng, draws);
                for (var arm = 0; arm < draws.Length; arm++)
                {
                    information[step] += Gain(model, belief, arm, draws[arm]) / trials;
                    belief.Update(arm, environment.Reward(arm, rng));
                }
            }
        }

        return information;
    }

    /// <summary>
    /// A policy's information ratio at each step, Γₜ: its squared expected foresight regret, divided by the information that its
    /// play gives about future rewards. Both are means over simulated trials. It is 0 where there is no regret.
    /// </summary>
    /// <param name="model">The bandit.</param>
    /// <param name="policy">The policy.</param>
    /// <param name="horizon">How many steps to return.</param>
    /// <param name="trials">How many trials to average.</param>
    /// <param name="seed">The seed of those trials.</param>
    /// <exception cref="BadInputException">The model or the policy is not valid, or the model is of another kind.</exception>
    public static IReadOnlyList<double> Ratio(Model model, Policy policy, int horizon, int trials = 10_000, long seed = 1)
    {
        Check(model, horizon, trials);
        ArgumentNullException.ThrowIfNull(policy);
        var environment = model.CreateEnvironment();
        var belief = model.CreateBelief();
        var prior = model.CreateBelief();
        var rng = new Rng(seed);
        var agent = policy.CreateAgent(model, seed, horizon);
        var sign = model.Goal.Sign();
        var regret = new double[horizon];
        var gain = new double[horizon];
        var draws = new double[model.ArmCount];
        var benchmark = Estimate.Of(trials * Math.Min(horizon, MaxBenchmarkDrawsPerTrial), () =>
        {
            prior.DrawDurable(rng, draws);
            return draws.Max(draw => sign * draw);
        }).Mean;

        for (var trial = 0; trial < trials; trial++)
        {
            agent.Start(seed, trial);
            belief.Reset();
            environment.Start(rng);
            for (var step = 0; step < horizon; step++, belief.Advance(), environment.Advance(rng))
            {
                var arm = agent.Select();
                belief.DrawDurable(rng, draws);
                regret[step] += (benchmark - (sign * belief.Mean(arm))) / trials;
                gain[step] += Gain(model, belief, arm, draws[arm]) / trials;
                var reward = environment.Reward(arm, rng);
                agent.Learn(arm, reward);
                belief.Update(arm, reward);
            }
        }

        return [.. regret.Zip(gain, (loss, information) => Math.Abs(loss) < NegligibleRegret ? 0 : loss * loss / information)];
    }

    /// <summary>
    /// ½ ln((P + σ²) / (P − w + σ²)): what a Gaussian reward tells of the future, which explains w of its variance.
    /// </summary>
    internal static double OfGaussian(double variance, double durable, double noise) =>
        durable > 0 ? -Math.Log(Math.Max(1 - (durable / (variance + noise)), MinUnexplainedShare)) / 2 : 0;

    // For a coin, the divergence of one predictive draw from the mean is an unbiased sample of the information.
    private static double Gain(Model model, Belief belief, int arm, double draw)
    {
        if (model is Ar1Model)
            return OfGaussian(belief.Variance(arm), belief.DurableVariance(arm), belief.NoiseVariance(arm));
        var mean = belief.Mean(arm);
        return draw == mean || mean is <= 0 or >= 1
            ? 0
            : -Discrete.Entropy(draw) - (draw * Math.Log(mean)) - ((1 - draw) * Math.Log(1 - mean));
    }

    private static void Check(Model model, int horizon, int trials)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.Check();
        new Field("model").Require(
            model is Ar1Model { Clip: null } or ModulatedModel,
            "information is known for unclipped ar1 and modulated only.");
        new Field("horizon").RequireBetween(horizon, 1, MaxHorizon);
        new Field("trials").RequireBetween(trials, 1, MaxTrials);
    }
}
