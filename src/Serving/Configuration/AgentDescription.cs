namespace PsOrleans.Serving;

/// <summary>A served agent's model and settings. <see cref="DescriptionJson"/> reads and writes them.</summary>
internal sealed record AgentDescription(Model Model, AgentSettings Settings)
{
    private static readonly TimeSpan MinWindow = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan MaxWindow = TimeSpan.FromDays(365);

    public IServedModel Served => (IServedModel)Model;

    public IReadOnlyList<Arm> Arms => Served.ListedArms;

    private double LowestReward => Model.NeedsUnitRewards ? 0 : -Limits.Reward;

    private double HighestReward => Model.NeedsUnitRewards ? 1 : Limits.Reward;

    /// <summary>The agent that plays a policy's trials in a live run. Its arms are "1", "2" and so on.</summary>
    /// <exception cref="BadInputException">The policy cannot be served.</exception>
    public static AgentDescription OfTrial(EnvironmentPlan plan, int policyIndex, ServedCatalog catalog)
    {
        var policy = plan.Policies[policyIndex] with { Name = null };
        var believed = plan.Model.HasBelief ? plan.Model : Catalog.DefaultModel;
        if (policy is BayesianPolicy { Assume: { } assumed } bayesian)
        {
            believed = assumed;
            policy = bayesian with { Assume = null };
        }

        var model = believed.AssumedOn(plan.Model) with { Goal = plan.Model.Goal, Delay = null, Batch = null };
        var agent = new AgentDescription(model, new AgentSettings { Policy = policy, RewardWindow = MaxWindow });
        try
        {
            catalog.Require(model, default);
            return agent.WithArms(agent.Arms.Select(arm => arm with { Name = null })).Checked(catalog);
        }
        catch (BadInputException error)
        {
            throw new BadInputException("--live", $"policy '{plan.PolicyName(policyIndex)}' on '{plan.Name}': {error.Problem}");
        }
    }

    /// <summary>The same agent with every arm listed by name.</summary>
    /// <exception cref="BadInputException">It cannot be served.</exception>
    public AgentDescription Checked(ServedCatalog catalog)
    {
        var listed = WithListedArms(catalog);
        _ = new TrafficRules(listed);
        return listed;
    }

    /// <summary>The same, less the checks that need all of an agent's arms, since it may have more than these.</summary>
    public AgentDescription WithListedArms(ServedCatalog catalog)
    {
        Field at = default;
        catalog.Require(Model, at["model"]);
        const string OnlyInExperiments =
            "only an experiment's rewards are held back. Leave it out: an agent's come when you report them.";
        at["delay"].Require(Model.Delay is null, OnlyInExperiments);
        at["batch"].Require(Model.Batch is null, OnlyInExperiments);
        at["arms"].Require(
            Arms.Count > 0 || Served.TakesNamedContext, """there are none. List them, as in "arms": ["a", "b"].""");
        at["arms"].RequireAtMost(Arms.Sum(arm => (double)(arm.Count ?? 1)), ServingLimits.Arms, "arms");

        var bare = WithArms(Arms.Select(arm => arm.WithoutServingRules()));
        var completed = this with { Model = bare.Served.WithServingDefaults() };
        completed.Model.Check();
        completed.CheckSettings(catalog, at);
        if (Settings.Clock == Clock.Wall)
            completed.Served.CheckForWallClock(at);

        var names = completed.Model.ArmNames();
        foreach (var (index, name) in names.Index())
            Names.Check(name, at["arms"][index]);

        var arms = Arms.Expand(arm => arm).Zip(names, (arm, name) =>
            arm with { Name = name, Count = null, Paused = arm.Paused == true ? true : null });
        return this with { Model = completed.Served.WithArms(arms) with { Name = null, Path = null, Swept = null } };
    }

    public AgentDescription WithArms(IEnumerable<Arm> arms) => this with { Model = Served.WithArms(arms) };

    public void CheckReward(double? reward, Field at) => at.RequireBetween(reward, LowestReward, HighestReward);

    /// <summary>Keeps a sum of rewards within what the model can learn from.</summary>
    public double ClampReward(double reward) => Math.Clamp(reward, LowestReward, HighestReward);

    private void CheckSettings(ServedCatalog catalog, Field at)
    {
        var policy = Settings.Policy;
        catalog.Require(policy, at["policy"]);
        at["policy"]["assume"].Require(
            policy is not BayesianPolicy { Assume: not null }, "an agent believes its 'model'. Describe it there.");
        policy.Resolve(new Setting(Model, null), at["policy"]);

        var window = Settings.RewardWindow;
        at["rewardWindow"].Require(window >= MinWindow && window <= MaxWindow, "this is out of range. Give from 1ms to 365d.");
        at["retention"].Require(
            !(Settings.Retention < window), $"it is shorter than the rewardWindow of {Times.Write(window)}. Give at least that.");
        CheckReward(Settings.DefaultReward, at["defaultReward"]);

        at["sticky"].Require(!(Settings.Sticky < TimeSpan.Zero), "it is negative. Give 0s or more.");
        at["sticky"].Require(
            !(Settings.Sticky > Settings.Retention),
            "it is longer than the retention, which erases subjects. Give at most that.");
        at["combine"].Require(Enum.IsDefined(Settings.Combine), "this is unknown. Choose from: first, sum, max.");
        at["combine"].Require(
            Settings.Combine != Combine.Sum || !Model.NeedsUnitRewards,
            $"the model {Model.Kind} takes rewards from 0 to 1, which a sum may pass. Use max, or another model.");
    }
}
