namespace PsOrleans.Serving;

/// <summary>
/// Chooses arms, as a pure function of a view of its agent and a request. Its random numbers are named by the
/// agent's seed and the step, so asking changes nothing, and the same question gets the same answer after a restart.
/// </summary>
internal static class DecisionEngine
{
    /// <summary>
    /// Draws an arm for each slot in turn, among those that are left. A probability counts the holdout too, as if that were drawn
    /// with it, so that a log's rows can all be weighted alike. The holdout gets the control, and then the arms in their order.
    /// Floors and lifts are for the top slot alone.
    /// </summary>
    /// <param name="agent">The agent, in the request's context.</param>
    /// <param name="offered">The indexes of the arms to choose among, in ascending order.</param>
    /// <param name="holdoutRank">The subject's <see cref="HoldoutRank"/>, or null to draw one.</param>
    /// <param name="slots">How many arms to draw. A plain decision has one.</param>
    public static ChosenArm[] Rank(in AgentView agent, int[] offered, double? holdoutRank, int slots)
    {
        var rules = agent.Configuration.Rules;
        var turn = TurnOf(agent, offered);
        var holdout = rules.HoldoutAmong(offered);
        Span<double> probabilities = stackalloc double[agent.Belief.ArmCount];
        ProbabilitiesOutsideHoldout(agent, turn, holdout, probabilities);

        var isHoldout = holdout > 0 && (holdoutRank ?? turn.Rng.NextDouble()) < holdout;
        var heldOutArm = rules.Control ?? 0;
        var ranking = new ChosenArm[slots];
        ranking[0] = Draw(agent.Belief, turn, new Holdout(holdout, heldOutArm, isHoldout), probabilities);
        if (rules.Control is not null)
        {
            var armIds = agent.Configuration.ArmIds;
            var assignment = Assignment.Of(armIds, offered, probabilities, ranking[0].Index, holdout, isHoldout);
            ranking[0] = ranking[0] with { Assignment = assignment };
        }

        for (var slot = 1; slot < slots; slot++)
        {
            // By Bayes' rule, this is the probability of the holdout given the slots above.
            var above = ranking[slot - 1];
            holdout = above.Index == heldOutArm ? Math.Min(1, holdout / above.Probability) : 0;
            offered = Array.FindAll(offered, arm => arm != above.Index);
            heldOutArm = offered[0];
            turn = turn with { Offered = offered };
            Propensities.Compute(agent.Configuration.Settings.Policy, agent.Belief, turn, probabilities);
            ranking[slot] = Draw(agent.Belief, turn, new Holdout(holdout, heldOutArm, isHoldout), probabilities);
        }

        return ranking;
    }

    /// <summary>Each arm's probability in a decision among some arms.</summary>
    public static double[] Probabilities(in AgentView agent, int[] offered)
    {
        var rules = agent.Configuration.Rules;
        var holdout = rules.HoldoutAmong(offered);
        var probabilities = new double[agent.Belief.ArmCount];
        ProbabilitiesOutsideHoldout(agent, TurnOf(agent, offered), holdout, probabilities);
        MixInHoldout(holdout, rules.Control ?? 0, probabilities);
        return probabilities;
    }

    /// <summary>Each arm's posterior probability of being the best of some arms.</summary>
    public static double[] ProbabilitiesOfBest(in AgentView agent, int[] offered)
    {
        var probabilities = new double[agent.Belief.ArmCount];
        agent.Belief.AddProbabilitiesOfBest(TurnOf(agent, offered), probabilities);
        return probabilities;
    }

    // It is given the probabilities outside the holdout, and leaves those over all decisions.
    private static ChosenArm Draw(ServedBelief belief, in Turn turn, Holdout holdout, Span<double> probabilities)
    {
        var armIndex = holdout.HasThisRequest ? holdout.ArmIndex : Discrete.Pick(probabilities, turn.Rng.NextDouble());
        MixInHoldout(holdout.Share, holdout.ArmIndex, probabilities);
        return new ChosenArm(armIndex, probabilities[armIndex], Regret(belief, turn, armIndex));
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
        var sum = 0.0;
        foreach (var arm in turn.Offered)
        {
            floors[arm] = configuration.Rules.FloorOutsideHoldout(arm, holdout);
            sum += floors[arm];
        }

        // A request may offer more unlisted arms than there is room for at their floors.
        if (sum > 1 && floors.Length > configuration.Arms.Count)
        {
            foreach (ref var floor in floors)
                floor /= sum;
        }

        Propensities.RaiseToFloors(probabilities, turn.Offered, floors);
    }

    private static void MixInHoldout(double holdout, int armIndex, Span<double> probabilities)
    {
        if (holdout == 0)
            return;

        foreach (ref var probability in probabilities)
            probability *= 1 - holdout;
        probabilities[armIndex] = Math.Min(1, probabilities[armIndex] + holdout);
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

    /// <summary>The share of such requests that get a fixed arm, that arm, and whether this request is one of them.</summary>
    private readonly record struct Holdout(double Share, int ArmIndex, bool HasThisRequest);
}

/// <param name="Index">The arm's index.</param>
/// <param name="Probability">The probability with which it was drawn.</param>
/// <param name="Regret">By how much its posterior mean falls short of the best on offer.</param>
internal readonly record struct ChosenArm(int Index, double Probability, double Regret)
{
    /// <summary>Null for an agent with no control.</summary>
    public Assignment? Assignment { get; init; }
}
