namespace PsOrleans.Serving;

/// <summary>
/// Chooses an arm, as a pure function of a view of its agent and a request. Its random numbers are named by the
/// agent's seed and the step, so asking changes nothing, and the same question gets the same answer after a restart.
/// </summary>
internal static class DecisionEngine
{
    /// <summary>
    /// Draws an arm. Its probability counts the holdout too, as if that were drawn with it, so that a log's rows can all be
    /// weighted alike.
    /// </summary>
    /// <param name="agent">The agent, in the request's context.</param>
    /// <param name="offered">The indexes of the arms to choose among, in ascending order.</param>
    /// <param name="holdoutRank">The subject's <see cref="HoldoutRank"/>, or null to draw one.</param>
    public static ChosenArm Decide(in AgentView agent, int[] offered, double? holdoutRank)
    {
        var rules = agent.Configuration.Rules;
        var turn = TurnOf(agent, offered);
        var holdout = rules.HoldoutAmong(offered);
        Span<double> probabilities = stackalloc double[agent.Belief.ArmCount];
        ProbabilitiesOutsideHoldout(agent, turn, holdout, probabilities);

        var isHoldout = holdout > 0 && (holdoutRank ?? turn.Rng.NextDouble()) < holdout;
        var armIndex = isHoldout ? rules.Control!.Value : Discrete.Pick(probabilities, turn.Rng.NextDouble());
        MixInHoldout(rules, holdout, probabilities);
        return new ChosenArm(armIndex, probabilities[armIndex], Regret(agent.Belief, turn, armIndex))
        {
            Assignment = rules.Control is null
                ? null
                : Assignment.Of(agent.Configuration.ArmIds, offered, probabilities, armIndex, holdout, isHoldout),
        };
    }

    /// <summary>Each arm's probability in a decision among all arms.</summary>
    public static double[] Probabilities(in AgentView agent)
    {
        var rules = agent.Configuration.Rules;
        var probabilities = new double[agent.Belief.ArmCount];
        var turn = TurnOf(agent, rules.Running);
        ProbabilitiesOutsideHoldout(agent, turn, rules.Holdout, probabilities);
        MixInHoldout(rules, rules.Holdout, probabilities);
        return probabilities;
    }

    /// <summary>Each arm's posterior probability of being the best of those that are not paused.</summary>
    public static double[] ProbabilitiesOfBest(in AgentView agent)
    {
        var probabilities = new double[agent.Belief.ArmCount];
        agent.Belief.AddProbabilitiesOfBest(TurnOf(agent, agent.Configuration.Rules.Running), probabilities);
        return Array.ConvertAll(probabilities, probability => Math.Min(1, probability));
    }

    private static Turn TurnOf(in AgentView agent, int[] offered) => new()
    {
        Rng = new Rng(new StreamKey(agent.Configuration.Settings.Seed!.Value, agent.Step, Purpose.Policy)),
        Offered = offered,
        Pending = agent.Pending,
        Step = agent.Step + 1,
        Goal = agent.Configuration.Goal,
    };

    private static void ProbabilitiesOutsideHoldout(in AgentView agent, in Turn turn, double holdout, Span<double> probabilities)
    {
        var configuration = agent.Configuration;
        Propensities.Compute(configuration.Settings.Policy, agent.Belief, turn, probabilities);
        if (!configuration.Rules.HasFloors)
            return;

        Span<double> floors = stackalloc double[probabilities.Length];
        foreach (var arm in turn.Offered)
            floors[arm] = configuration.Rules.FloorOutsideHoldout(arm, holdout);
        Propensities.RaiseToFloors(probabilities, turn.Offered, floors);
    }

    private static void MixInHoldout(TrafficRules rules, double holdout, Span<double> probabilities)
    {
        if (holdout == 0)
            return;

        foreach (ref var probability in probabilities)
            probability *= 1 - holdout;
        var control = rules.Control!.Value;
        probabilities[control] = Math.Min(1, probabilities[control] + holdout);
    }

    private static double Regret(ServedBelief belief, in Turn turn, int chosen)
    {
        var chosenMean = belief.Mean(chosen);
        var regret = 0.0;
        foreach (var arm in turn.Offered)
        {
            if (arm != chosen)
                regret = Math.Max(regret, turn.Goal.Sign() * (belief.Mean(arm) - chosenMean));
        }

        return regret;
    }
}

/// <param name="Index">The arm's index.</param>
/// <param name="Probability">The probability with which it was drawn.</param>
/// <param name="Regret">By how much its posterior mean falls short of the best on offer.</param>
internal readonly record struct ChosenArm(int Index, double Probability, double Regret)
{
    /// <summary>Null for an agent with no control.</summary>
    public Assignment? Assignment { get; init; }
}
