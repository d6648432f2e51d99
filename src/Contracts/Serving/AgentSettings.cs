using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>How a served agent decides and learns, beside its model.</summary>
public sealed record AgentSettings
{
    /// <summary>The rule for choosing: ps, ts, greedy, pucb, pids or random. Defaults to ps.</summary>
    public Policy Policy { get; init; } = new PredictiveSampling();

    /// <summary>What makes rewards drift: decisions, which is the default, or wall, which is the passing of time.</summary>
    public Clock Clock { get; init; }

    /// <summary>
    /// How long a decision waits for its reward. A later one is logged, and not learned from. Defaults to 10 minutes.
    /// </summary>
    public TimeSpan RewardWindow { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>
    /// The reward of a decision that gets none within its window, such as 0 for no click. Until then the decision counts
    /// provisionally, by how long rewards have taken so far.
    /// </summary>
    public double? DefaultReward { get; init; }

    /// <summary>With a default reward, learn nothing from a decision until its window closes. Defaults to false.</summary>
    public bool WaitForWindow { get; init; }

    /// <summary>How several rewards for one decision make its outcome. By default the first stands.</summary>
    public Combine Combine { get; init; }

    /// <summary>How long a subject keeps its decision. Defaults to that decision's window.</summary>
    public TimeSpan? Sticky { get; init; }

    /// <summary>The arm that the others are compared with.</summary>
    public string? Control { get; init; }

    /// <summary>
    /// The share of subjects, or of decisions that have none, that get the control whatever the agent believes. Defaults to 0.
    /// </summary>
    public double Holdout { get; init; }

    /// <summary>A floor on every offered arm's probability. Defaults to 0.</summary>
    public double MinProbability { get; init; }

    /// <summary>
    /// Makes the agent's choices repeatable. By default one is drawn, which the agent's description leaves out.
    /// </summary>
    public long? Seed { get; init; }

    /// <summary>
    /// How long settled decisions and their ids are kept, at least the window. Defaults to for ever. The belief is never pruned.
    /// </summary>
    public TimeSpan? Retention { get; init; }
}

/// <summary>How several rewards for one decision make its outcome.</summary>
public enum Combine
{
    /// <summary>The first stands, and the others are duplicates.</summary>
    First = 0,

    /// <summary>Those within the window add up.</summary>
    Sum = 1,

    /// <summary>The largest within the window stands.</summary>
    Max = 2,
}

/// <summary>What an agent counts as time.</summary>
public enum Clock
{
    /// <summary>Each decision is one step, as in the paper.</summary>
    Decisions,

    /// <summary>Real time. A model's half-lives are then in seconds, and in JSON durations such as "6h".</summary>
    Wall,
}
