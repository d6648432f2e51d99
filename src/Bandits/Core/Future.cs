namespace PsOrleans.Bandits;

/// <summary>The future rewards that predictive sampling imagines. They start at the next step and hold every arm.</summary>
/// <param name="Lookahead">How many steps of them, or null for all.</param>
public readonly record struct Future(int? Lookahead = null);
