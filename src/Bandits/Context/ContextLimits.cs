namespace PsOrleans.Bandits;

/// <summary>The sizes past which a named context is refused. docs/guides/personalising.md lists them.</summary>
internal static class ContextLimits
{
    /// <summary>In a context, or in one arm's features. Each item of a list counts.</summary>
    public const int Values = 2_048;

    public const int Nesting = 8;

    /// <summary>The context's values times one arm's, with one more on each side for the constant.</summary>
    public const int PairsPerArm = 32_768;

    /// <summary>The same, summed over the arms on offer.</summary>
    public const int PairsPerDecision = 1_000_000;

    /// <summary>The slots of a ranking.</summary>
    public const int Slots = 100;
}
