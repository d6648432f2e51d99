namespace PsOrleans.Bandits;

/// <summary>The future rewards that predictive sampling imagines. They start at the next step and hold every arm.</summary>
/// <param name="Lookahead">How many steps of them, or null for all.</param>
/// <param name="Imagination">How a logistic belief imagines them.</param>
public readonly record struct Future(int? Lookahead = null, Imagination Imagination = Imagination.Gaussian);

/// <summary>A logistic belief imagines each future reward as a Gaussian look at the arm's logit. This sets its noise.</summary>
public enum Imagination
{
    /// <summary>A variance of 1, as in the paper.</summary>
    Gaussian,

    /// <summary>A variance of 4, which leaves the most information that a reward of 0 or 1 can really carry.</summary>
    Fisher,
}
