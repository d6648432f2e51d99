namespace PsOrleans.Contracts;

/// <summary>What a decision earned.</summary>
[GenerateSerializer, Immutable, Alias("reward")]
public sealed record Reward
{
    /// <summary>The decision's id. Give this or the subject.</summary>
    [Id(0)]
    public string Decision { get; init; } = "";

    /// <summary>The subject whose latest decision earned it.</summary>
    [Id(2)]
    public string? Subject { get; init; }

    /// <summary>
    /// Your own id for the reward, such as an order number. A repeat for the same subject or decision counts only once.
    /// </summary>
    [Id(3)]
    public string? Id { get; init; }

    /// <summary>The reward.</summary>
    [Id(1)]
    public required double Value { get; init; }
}

/// <summary>What became of a reported reward.</summary>
[GenerateSerializer, Alias("reward-status")]
public enum RewardStatus
{
    /// <summary>It is stored, and counts at its decision's time.</summary>
    Accepted = 0,

    /// <summary>The decision already has its one reward, or this reward was sent before. Nothing changed.</summary>
    Duplicate = 1,

    /// <summary>The decision's window had closed. The reward is logged, and not learned from.</summary>
    Late = 2,

    /// <summary>There is no such decision or subject, or it was deleted after the retention time.</summary>
    Unknown = 3,
}
