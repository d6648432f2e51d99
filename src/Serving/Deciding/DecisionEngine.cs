namespace PsOrleans.Serving;

/// <summary>
/// Chooses an arm, as a pure function of a configuration, a belief, a request and a step. Its random numbers are named by the
/// agent's seed and the step, so asking changes nothing, and the same question gets the same answer after a restart.
/// </summary>
internal static class DecisionEngine
{
    /// <summary>
    /// Draws an arm. Its probability counts the holdout too, as if that were drawn with it, so that a log's rows can all be
    /// weighted alike.
    /// </summary>
    /// <param name="configuration">The agent's arms and settings.</param>
    /// <param name="belief">Its belief, in the request's context.</param>
    /// <param name="offered">The indexes of the arms to choose among, in ascending order.</param>
    /// <param name="step">How many steps came before.</param>
    /// <param name="holdoutRank">The subject's <see cref="HoldoutRank"/>, or null to draw one.</param>
    public static ChosenArm Decide(
        AgentConfiguration configuration, ServedBelief belief, int[] offered, long step, double? holdoutRank)
    {
        var rules = configuration.Rules;
        var turn = TurnOf(configuration, offered, step);
        var holdout = rules.HoldoutAmong(offered);
        Span<double> probabilities = stackalloc double[belief.ArmCount];
        ProbabilitiesOutsideHoldout(configuration, belief, turn, holdout, probabilities);

        var isHoldout = holdout > 0 && (holdoutRank ?? turn.Rng.NextDouble()) < holdout;
        var armIndex = isHoldout ? rules.Control!.Value : Discrete.Pick(probabilities, turn.Rng.NextDouble());
        MixInHoldout(rules, holdout, probabilities);
        return new ChosenArm(armIndex, probabilities[armIndex], Regret(belief, turn, armIndex))
        {
            Assignment = rules.Control is null
                ? null
                : Assignment.Of(configuration.ArmIds, offered, probabilities, armIndex, holdout, isHoldout),
        };
    }

    /// <summary>Each arm's probability in a decision among all arms.</summary>
    public static double[] Probabilities(AgentConfiguration configuration, ServedBelief belief, long step)
    {
        var rules = configuration.Rules;
        var probabilities = new double[belief.ArmCount];
        var turn = TurnOf(configuration, rules.Running, step);
        ProbabilitiesOutsideHoldout(configuration, belief, turn, rules.Holdout, probabilities);
        MixInHoldout(rules, rules.Holdout, probabilities);
        return probabilities;
    }

    /// <summary>Each arm's posterior probability of being the best of those that are not paused.</summary>
    public static double[] ProbabilitiesOfBest(AgentConfiguration configuration, ServedBelief belief, long step)
    {
        var probabilities = new double[belief.ArmCount];
        belief.AddProbabilitiesOfBest(TurnOf(configuration, configuration.Rules.Running, step), probabilities);
        return Array.ConvertAll(probabilities, probability => Math.Min(1, probability));
    }

    private static Turn TurnOf(AgentConfiguration configuration, int[] offered, long step) => new()
    {
        Rng = new Rng(new StreamKey(configuration.Settings.Seed!.Value, step, Purpose.Policy)),
        Offered = offered,
        Step = step + 1,
        Goal = configuration.Goal,
    };

    private static void ProbabilitiesOutsideHoldout(
        AgentConfiguration configuration, ServedBelief belief, in Turn turn, double holdout, Span<double> probabilities)
    {
        Propensities.Compute(configuration.Settings.Policy, belief, turn, probabilities);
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
        var chosenMean = belief.MeanOnly(chosen);
        var regret = 0.0;
        foreach (var arm in turn.Offered)
        {
            if (arm != chosen)
                regret = Math.Max(regret, turn.Goal.Sign() * (belief.MeanOnly(arm) - chosenMean));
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
