namespace PsOrleans.Serving;

/// <summary>
/// Chooses an arm, as a pure function of a configuration, a belief, a request and a step. Its random numbers are named by the
/// agent's seed and the step, so asking changes nothing, and the same question gets the same answer after a restart.
/// </summary>
internal static class DecisionEngine
{
    /// <summary>Draws an arm from the very probabilities that <see cref="Probabilities"/> gives.</summary>
    /// <param name="configuration">The agent's arms and settings.</param>
    /// <param name="belief">Its belief, in the request's context.</param>
    /// <param name="offered">The indexes of the arms to choose among, in ascending order.</param>
    /// <param name="step">How many steps came before.</param>
    public static ChosenArm Decide(AgentConfiguration configuration, ServedBelief belief, int[] offered, long step)
    {
        var turn = TurnOf(configuration, offered, step);
        Span<double> probabilities = stackalloc double[belief.ArmCount];
        Propensities.Compute(configuration.Settings.Policy, belief, turn, configuration.Settings.MinProbability, probabilities);
        var armIndex = Discrete.Pick(probabilities, turn.Rng.NextDouble());
        return new ChosenArm(armIndex, probabilities[armIndex], Regret(belief, turn, armIndex));
    }

    /// <summary>Each arm's probability in a decision among all arms.</summary>
    public static double[] Probabilities(AgentConfiguration configuration, ServedBelief belief, long step)
    {
        var turn = TurnOf(configuration, configuration.Arms.AllIndexes, step);
        var probabilities = new double[belief.ArmCount];
        Propensities.Compute(configuration.Settings.Policy, belief, turn, configuration.Settings.MinProbability, probabilities);
        return probabilities;
    }

    private static Turn TurnOf(AgentConfiguration configuration, int[] offered, long step) => new()
    {
        Rng = new Rng(new StreamKey(configuration.Settings.Seed!.Value, step, Purpose.Policy)),
        Offered = offered,
        Step = step + 1,
        Goal = configuration.Goal,
    };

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
internal readonly record struct ChosenArm(int Index, double Probability, double Regret);
