namespace PsOrleans.Serving;

/// <summary>The numbers are stored: never change them.</summary>
internal enum EntryKind
{
    Decision = 1,
    Observation = 2,
    Reward = 3,
    LateReward = 4,

    /// <summary>New arms or settings. These are never pruned, since logs refer to them.</summary>
    Change = 5,
}

/// <summary>
/// A row of an agent's journal, which only grows. Times are Unix milliseconds, and never go back within an agent.
/// </summary>
internal sealed record Entry(long Position, EntryKind Kind, long Time)
{
    /// <summary>The decision or observation. A reward repeats its decision's, so that it can be replayed alone.</summary>
    public Interaction? Interaction { get; init; }

    /// <summary>
    /// A decision's id, that of the batch that an observation starts, or a reward's <see cref="RewardHandler.StoredId"/>.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>Whether the caller chose the id, which then needs an index. One that was made here holds its position.</summary>
    public bool HasCallerId { get; init; }

    /// <summary>Who a decision was for.</summary>
    public string? Subject { get; init; }

    public string? ArmName { get; init; }

    public double? Probability { get; init; }

    /// <summary>The position of the change under which a decision was made.</summary>
    public long? ConfigurationPosition { get; init; }

    /// <summary>
    /// JSON: a change's <see cref="StoredConfiguration"/>, a decision's or an observation's <see cref="RequestDetail"/>, or a
    /// <see cref="FurtherReward"/>.
    /// </summary>
    public string? Detail { get; init; }

    /// <summary>For a decision read from the journal, the reward that came after its window.</summary>
    public double? LateReward { get; init; }

    public Decision Decision => new(Id!, ArmName!, Probability!.Value);
}
