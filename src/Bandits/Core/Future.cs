namespace PsOrleans.Bandits;

/// <summary>
/// Options for predictive sampling's draws. A draw samples a sequence of future rewards, for every arm and from the next step
/// on, and returns the posterior mean given that sequence. These options say how long the sequence is and how it is modelled.
/// </summary>
/// <param name="Lookahead">The length of the sequence in steps, or null for an endless one.</param>
/// <param name="Imagination">The approximation that a logistic belief uses for it. Other beliefs ignore it.</param>
public readonly record struct Future(int? Lookahead = null, Imagination Imagination = Imagination.Gaussian);

/// <summary>
/// How a logistic belief approximates future rewards. It treats each as an observation of the arm's logit with Gaussian noise,
/// and this option sets the variance of that noise.
/// </summary>
public enum Imagination
{
    /// <summary>A variance of 1, as in the paper.</summary>
    Gaussian,

    /// <summary>A variance of 4, which matches the most information that a reward of 0 or 1 can carry.</summary>
    Fisher,
}
