namespace PsOrleans.Bandits;

/// <summary>
/// Lists the environments, beliefs and agents that are written for lanes. Each lookup gives a way to make the part, or null
/// where there is none.
/// </summary>
internal static class KernelParts<T>
    where T : unmanaged, ILanes<T>
{
    // Past these sizes a block of trials no longer fits in a core's cache, or takes many times the memory of the general path.
    private const int MaxArms = 4096;
    private const int MaxArmsOverPolicies = 100_000;
    private const int MaxWeights = 32;
    private const int MaxSupportValues = 4096;
    private const int MaxWindow = 20_000;
    private const int MaxArmsForPerLaneAgents = 16;

    public static bool CanPlay(Model model) =>
        model is { HasLateRewards: false, ArmCount: <= MaxArms } && FindEnvironment(model) is not null;

    public static bool CanPlay(EnvironmentPlan plan, Policy policy)
    {
        var model = plan.Model;
        var fitsInMemory = model.ArmCount * plan.Policies.Count <= MaxArmsOverPolicies || PlainAr1.Is(model, policy);
        var needsOwnBelief = plan.MeasuresExploration || plan.MeasuresHindsight;
        return CanPlay(model)
            && fitsInMemory
            && (!needsOwnBelief || FindBelief(model, model, default) is not null)
            && FindAgent(plan.Setting, policy) is not null;
    }

    public static LaneEnvironment<T> CreateEnvironment(TrialBlock<T> block) => FindEnvironment(block.Plan.Model)!(block);

    /// <summary>The environment's own belief, for its means.</summary>
    public static LaneBelief<T> CreateOwnBelief(TrialBlock<T> block) =>
        FindBelief(block.Plan.Model, block.Plan.Model, new Future(Lookahead: 0))!(block);

    public static LaneAgent<T> CreateAgent(TrialBlock<T> block, Policy policy) => FindAgent(block.Plan.Setting, policy)!(block);

    private static Func<TrialBlock<T>, LaneEnvironment<T>>? FindEnvironment(Model model) => model switch
    {
        Ar1Model ar1 => block => new Ar1LaneEnvironment<T>(block, ar1.ArmParameters(default), ar1.RewardRange),
        ModulatedModel modulated => block => new ModulatedLaneEnvironment<T>(block, modulated.ArmParameters(default)),
        PiecewiseModel { Spread: null or 0 } piecewise => block => new PiecewiseLaneEnvironment<T>(block, piecewise.Segments),
        FeatureModel { RedrawsFeatures: false } features =>
            block => new FeatureLaneEnvironment<T>(block, new Design(features), (features as LinearModel)?.Noise),
        _ => null,
    };

    private static Func<TrialBlock<T>, LaneBelief<T>>? FindBelief(Model believed, Model bandit, Future future) => believed switch
    {
        Ar1Model ar1 => block => new Ar1LaneBelief<T>(block, ar1.ArmParameters(future)),
        ModulatedModel modulated when HasBinaryRewards(bandit) && HasSmallSupports(modulated.ArmParameters(future)) =>
            block => new ModulatedLaneBelief<T>(block, modulated.ArmParameters(future)),
        LogisticModel logistic when KeepsSmallCovariance(logistic, LogisticBelief.FutureNoise(future)) =>
            block => new LogisticLaneBelief<T>(block, new Design(logistic), future),
        LinearModel linear when KeepsSmallCovariance(linear, linear.Noise * linear.Noise) =>
            block => new LinearLaneBelief<T>(block, new Design(linear), linear.Noise * linear.Noise, future.Lookahead),
        _ => null,
    };

    private static Func<TrialBlock<T>, LaneAgent<T>>? FindAgent(Setting setting, Policy policy)
    {
        var writtenForLanes = policy switch
        {
            UniformRandom => block => new RandomLaneAgent<T>(block),
            BayesianPolicy bayesian => FindBayesianAgent(setting.Model, bayesian),
            Baseline baseline => FindBaselineAgent(setting, baseline),
            _ => null,
        };
        if (writtenForLanes is null && SuitsPerLaneAgents(setting, policy))
            return block => new PerLaneAgents<T>(block, policy);
        return writtenForLanes;
    }

    private static Func<TrialBlock<T>, LaneAgent<T>>? FindBayesianAgent(Model bandit, BayesianPolicy policy)
    {
        var believed = policy.Assume?.AssumedOn(bandit) ?? bandit;
        if (FindBelief(believed, bandit, policy.Future) is not { } belief)
            return null;

        return policy switch
        {
            PredictiveSampling => block => new SamplingLaneAgent<T>(block, belief(block), durable: true),
            ThompsonSampling => block => new SamplingLaneAgent<T>(block, belief(block), durable: false),
            Greedy => block => new GreedyLaneAgent<T>(block, belief(block)),
            PredictiveUcb ucb when believed is not FeatureModel =>
                block => new PredictiveUcbLaneAgent<T>(block, (IndependentLaneBelief<T>)belief(block), ucb.Bonus),
            PredictiveIds when believed is not FeatureModel =>
                block => new IdsLaneAgent<T>(block, (IndependentLaneBelief<T>)belief(block)),
            _ => null,
        };
    }

    private static Func<TrialBlock<T>, LaneAgent<T>>? FindBaselineAgent(Setting setting, Baseline policy)
    {
        var scale = policy.ScaleFor(setting);
        var bandit = setting.Model;
        return policy switch
        {
            Ucb1 => block => new UcbLaneAgent<T>(block, new LaneCounts<T>(block), Ucb1.Weight, scale),
            DiscountedUcb { Discount: { } discount } ucb =>
                block => new UcbLaneAgent<T>(block, new DiscountedLaneCounts<T>(block, discount), ucb.Weight, scale),
            SlidingWindowUcb ucb when (int)Math.Min(ucb.Window!.Value, setting.Horizon!.Value) is <= MaxWindow and var window =>
                block => new UcbLaneAgent<T>(block, new WindowedLaneCounts<T>(block, window), ucb.Xi, scale),
            Rexp3 { Batch: { } batch } => block => new Exp3LaneAgent<T>(block, batch, scale),
            NaiveThompson naive when naive.StationaryModel(setting) is { } model =>
                FindBayesianAgent(bandit, new ThompsonSampling { Assume = model }),
            ResetThompson { Range: null } reset when bandit.Goal == Goal.Maximize =>
                FindBayesianAgent(bandit, new ThompsonSampling { Assume = reset.BelievedModel(bandit.ArmCount) }),
            _ => null,
        };
    }

    private static bool SuitsPerLaneAgents(Setting setting, Policy policy) =>
        setting.Model.ArmCount <= MaxArmsForPerLaneAgents && policy switch
        {
            SlidingWindowThompson sliding => sliding.Window <= MaxWindow,
            DetectingThompson detecting => detecting.Window * setting.Model.ArmCount <= MaxWindow,
            BayesianPolicy { Assume: not null } or NaiveThompson { Assume: not null } or SlidingWindowUcb => false,
            _ => policy is Baseline or FixedArm or PredictiveUcb or PredictiveIds,
        };

    private static bool HasBinaryRewards(Model bandit) => bandit is ModulatedModel or LogisticModel
        || (bandit is PiecewiseModel piecewise && piecewise.Segments.All(segment => segment.Amounts is null));

    private static bool HasSmallSupports(ModulatedParameters[] arms) =>
        !arms.Any(arm => arm.IsConjugate) && arms.Sum(arm => arm.Support.Values.Length) <= MaxSupportValues;

    private static bool KeepsSmallCovariance(FeatureModel model, double observationNoise)
    {
        if (model.RedrawsFeatures || model.Weights.Count > MaxWeights)
            return false;

        var design = new Design(model);
        return !Enumerable.Range(0, design.Arms).Any(arm => FeatureBelief.NeedsRoot(design.PriorVariance(arm), observationNoise));
    }
}
