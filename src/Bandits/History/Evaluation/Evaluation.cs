namespace PsOrleans.Bandits;

/// <summary>
/// What a policy would have earned per play of a log. Each row is weighted by the policy's probability of its arm, over the
/// logged probability. A policy that learns has then seen the logged rows before that one, and no others.
/// </summary>
/// <param name="Policy">The policy's name.</param>
/// <param name="Ips">The mean of weight × reward, or null if every weight is 0.</param>
/// <param name="Snips">The same over the mean weight, which is a little biased and usually steadier.</param>
/// <param name="EffectiveSampleSize">(Σw)² / Σw²: the number of unweighted plays that would be as precise.</param>
/// <param name="Warning">Why not to trust the figures, if there is a reason.</param>
internal sealed record Evaluation(string Policy, Estimate? Ips, Estimate? Snips, double EffectiveSampleSize, string? Warning)
{
    /// <summary>
    /// The doubly robust estimate: the mean of the reward that a model predicts for the policy's choice, plus weight × that
    /// model's error on the logged arm. It is unbiased however poor the model. Null if every weight is 0.
    /// </summary>
    public Estimate? Dr { get; init; }

    /// <summary><see cref="Dr"/> less the logged reward, paired row by row.</summary>
    public Estimate? OverLogged { get; init; }

    /// <summary>Whether the policy decided from the rows' contexts.</summary>
    public bool UsesContext { get; init; }
}
