namespace PsOrleans.Bandits;

/// <summary>A choice of a <see cref="ContextualAgent"/>. Keep it until its reward is known, and then observe it.</summary>
public sealed class ContextualDecision
{
    internal ContextualDecision(ContextualAgent agent, long step, double[] play, string arm, double probability, int slot)
    {
        Agent = agent;
        Step = step;
        Play = play;
        Arm = arm;
        Probability = probability;
        Slot = slot;
    }

    /// <summary>The arm to play.</summary>
    public string Arm { get; }

    /// <summary>
    /// The probability with which it was chosen, given the slots above it. Log it, for <c>psorleans evaluate</c>.
    /// </summary>
    public double Probability { get; }

    /// <summary>Its position in a ranking, from 1. A single decision has 1.</summary>
    public int Slot { get; }

    internal ContextualAgent Agent { get; }

    internal long Step { get; }

    /// <summary>Its context with its arm, as they were then, or null once its reward is learned.</summary>
    internal double[]? Play { get; set; }
}
