namespace PsOrleans.Bandits;

/// <summary>Which rewards are better.</summary>
public enum Goal
{
    /// <summary>Higher ones, as with clicks.</summary>
    Maximize,

    /// <summary>Lower ones, as with latency.</summary>
    Minimize,
}

internal static class GoalExtensions
{
    /// <summary>The factor that turns a reward into something to maximise.</summary>
    public static double Sign(this Goal goal) => goal == Goal.Minimize ? -1 : 1;
}
