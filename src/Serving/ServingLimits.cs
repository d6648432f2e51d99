namespace PsOrleans.Serving;

/// <summary>The limits on what a request may hold. docs/reference/api.md states them.</summary>
internal static class ServingLimits
{
    public const int Arms = 1000;

    public const int RequestBytes = 1 << 20;

    /// <summary>The items of any list in a request.</summary>
    public const int RequestItems = 10_000;

    /// <summary>The characters of a context, as compact JSON.</summary>
    public const int ContextLength = 65_536;

    /// <summary>
    /// The <see cref="ContextEncoder.CostOf"/> of all that one list of decisions or observations would have to learn.
    /// </summary>
    public const int ContextCost = 100_000;

    public const string TooMuchContext = "the contexts up to here are too large for one request. Send fewer at a time.";
}
