namespace PsOrleans.Bandits;

/// <summary>A policy that keeps a belief, scores the arms from it, and plays the best score.</summary>
public abstract record BayesianPolicy : Policy
{
    /// <summary>
    /// The model that the policy assumes, with the bandit's arms in the same order. Defaults to the bandit's own model. If that
    /// has no belief, it defaults to auto, or to contextual for a table or a log with contexts.
    /// </summary>
    public Model? Assume { get; init; }

    /// <summary>Options for the belief's <see cref="Belief.DrawDurable"/>.</summary>
    protected internal virtual Future Future => default;

    /// <summary>
    /// Whether the policy plays at random at the belief's <see cref="Belief.ExplorationRate"/>, to recover from a wrong belief.
    /// </summary>
    internal virtual bool UsesForcedExploration => false;

    /// <summary>Whether its scores are known to take no random numbers.</summary>
    internal virtual bool IsDeterministic => false;

    /// <summary>The <see cref="Model.Revision"/> of what this policy does with a model's belief.</summary>
    internal virtual int RevisionWith(Model believed) => believed.Revision;

    /// <summary>Gives every arm a score. The highest is played, but under <see cref="Goal.Minimize"/> the lowest is.</summary>
    protected internal abstract void Score(Belief belief, in Turn turn, Span<double> scores);

    /// <summary>Adds each arm's probability of the best score. By default that is its share of many scorings.</summary>
    internal virtual void AddPropensities(ServedBelief belief, in Turn turn, Span<double> probabilities)
    {
        Span<double> scores = stackalloc double[probabilities.Length];
        var draws = IsDeterministic ? 1 : Propensities.Draws;
        for (var draw = 0; draw < draws; draw++)
        {
            ScoreChecked(belief, turn, scores);
            Propensities.AddForBest(scores, turn, 1.0 / draws, probabilities);
        }
    }

    /// <inheritdoc/>
    protected internal override Policy Resolve(Setting setting, Field at)
    {
        var bandit = setting.Model;
        if (Assume is null)
            return bandit.HasBelief ? this : (this with { Assume = bandit.DefaultAssumption }).Resolve(setting, at);

        at = at["assume"];
        Assume.Check(at);
        var assumed = Assume.AssumedOn(bandit);
        at["model"].Require(Assume.HasBelief, $"a policy cannot assume {Assume.Kind}. Assume a model such as ar1.");
        at["goal"].Require(
            Assume.Goal == Goal.Maximize || bandit.Goal == Goal.Minimize,
            "the goal belongs to the environment. Set it there.");
        at["arms"].RequireOneEach(assumed.ArmCount, bandit.ArmCount, $"arms of '{bandit.DisplayName}'");
        RequireSameOrder(Assume.ArmNames(), bandit.ArmNames(), at["arms"]);
        at["model"].Require(
            !Assume.NeedsUnitRewards || bandit.RewardRange is ( >= 0, <= 1),
            $"{Assume.Kind} needs rewards from 0 to 1, and '{bandit.DisplayName}' has others. "
            + "Assume a model such as ar1.");
        Assume.CheckAssumedOn(bandit, at);
        return this;
    }

    /// <inheritdoc/>
    protected internal override Agent Create(Setting setting)
    {
        var assumed = Assume?.AssumedOn(setting.Model) ?? setting.Model;
        return new BayesianAgent(this, new BeliefTracker(assumed, Future), setting.Model.Goal);
    }

    private void ScoreChecked(Belief belief, in Turn turn, Span<double> scores)
    {
        try
        {
            Score(belief, turn, scores);
        }
        catch (Exception error) when (Plugin.IsFromPlugin(GetType()))
        {
            throw PluginException.Of(error, [GetType()]) ?? new PluginException($"{Kind} failed: {error.Message}", error);
        }

        foreach (var arm in turn.Offered)
        {
            if (double.IsNaN(scores[arm]))
                throw new PluginException($"{Kind} gave an arm a score that is not a number.");
        }
    }

    // Arms are matched by position. A name that the bandit has at another position shows that the user expected matching by name.
    private static void RequireSameOrder(IReadOnlyList<string> assumed, IReadOnlyList<string> actual, Field at)
    {
        var known = actual.ToHashSet();
        for (var i = 0; i < assumed.Count; i++)
        {
            if (assumed[i] != actual[i] && assumed[i] != Arm.DefaultName(i) && known.Contains(assumed[i]))
                throw at.Error($"'{assumed[i]}' is listed where the environment has '{actual[i]}'. Use the same order.");
        }
    }
}
