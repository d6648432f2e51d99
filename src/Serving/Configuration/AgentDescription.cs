namespace PsOrleans.Serving;

/// <summary>A served agent's model and settings. <see cref="DescriptionJson"/> reads and writes them.</summary>
internal sealed record AgentDescription(Model Model, AgentSettings Settings)
{
    // Floors such as 0.1 for ten arms add up to 1 only within rounding.
    private const double RoundingTolerance = 1e-12;

    private static readonly TimeSpan MinWindow = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan MaxWindow = TimeSpan.FromDays(365);

    public IServedModel Served => (IServedModel)Model;

    public IReadOnlyList<Arm> Arms => Served.ListedArms;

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

        var model = believed.AssumedOn(plan.Model) with { Goal = plan.Model.Goal };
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
        Field at = default;
        catalog.Require(Model, at["model"]);
        at["arms"].Require(Arms.Count > 0, """there are none. List them, as in "arms": ["a", "b"].""");
        at["arms"].RequireAtMost(Arms.Sum(arm => (double)(arm.Count ?? 1)), ServingLimits.Arms, "arms");

        var completed = this with { Model = Served.WithServingDefaults() };
        completed.Model.Check();
        completed.CheckSettings(catalog, at);
        if (Settings.Clock == Clock.Wall)
            completed.Served.CheckForWallClock(at);

        var names = completed.Model.ArmNames();
        foreach (var (index, name) in names.Index())
            Names.Check(name, at["arms"][index]);

        var arms = Arms.Expand(arm => arm).Zip(names, (arm, name) => arm with { Name = name, Count = null });
        return this with { Model = completed.Served.WithArms(arms) with { Name = null, Path = null, Swept = null } };
    }

    public AgentDescription WithArms(IEnumerable<Arm> arms) => this with { Model = Served.WithArms(arms) };

    public void CheckReward(double? reward, Field at)
    {
        if (Model.NeedsUnitRewards)
            at.RequireBetween(reward, 0, 1);
        else
            at.RequireBetween(reward, -Limits.Reward, Limits.Reward);
    }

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

        at["minProbability"].RequireBetween(Settings.MinProbability, 0, 1);
        at["minProbability"].Require(
            Settings.MinProbability * Model.ArmCount <= 1 + RoundingTolerance,
            $"the floors of {Model.ArmCount} arms add up to more than 1. Lower it, or use fewer arms.");
    }
}
