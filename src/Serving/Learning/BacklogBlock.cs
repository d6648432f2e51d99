using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>Consecutive interactions of the backlog.</summary>
internal sealed record BacklogBlock
{
    [JsonPropertyName("first")]
    public LogicalTime First { get; set; }

    [JsonPropertyName("last")]
    public LogicalTime Last { get; set; }

    /// <summary>When the last of its windows closes.</summary>
    [JsonPropertyName("due")]
    public long Due { get; set; }

    /// <summary>How many of its interactions no reward has settled.</summary>
    [JsonPropertyName("waiting")]
    public long Waiting { get; set; }

    /// <summary>The rewards of the others, by the arm's id.</summary>
    [JsonPropertyName("arms")]
    public Dictionary<int, PooledRewards> Rewards { get; init; } = [];

    public long Size => Last.Step - First.Step + 1;

    public void Add(Interaction next)
    {
        Last = next.Time;
        Due = Math.Max(Due, next.Due);
        Waiting++;
    }

    public void AddReward(Interaction rewarded)
    {
        Waiting--;
        Merge(rewarded.ArmId, PooledRewards.Of(rewarded));
    }

    public void RemoveFirst(Interaction first)
    {
        if (!first.IsSettledByReward)
            Waiting--;
        else if (Rewards[first.ArmId] is { Count: > 1 } pooled)
            pooled.Remove(first);
        else
            Rewards.Remove(first.ArmId);

        First = first.Time with { Position = first.Time.Position + 1, Step = first.Time.Step + 1 };
    }

    /// <summary>Takes in the block that follows it.</summary>
    public void Merge(BacklogBlock next)
    {
        Last = next.Last;
        Due = Math.Max(Due, next.Due);
        Waiting += next.Waiting;
        foreach (var (armId, pooled) in next.Rewards)
            Merge(armId, pooled);
    }

    /// <summary>An update for one arm's rewards, or with null for each arm's.</summary>
    public IEnumerable<RewardUpdate> Updates(int? armId)
    {
        var arms = RewardsOf(armId);

        // The arms' plays were interleaved. At times of their own, shared weights would seem to have drifted between them.
        var at = arms.Sum(pooled => pooled.Count * pooled.MeanAt) / arms.Sum(pooled => pooled.Count);

        // Each arm has at least one of the block's interactions, so there is a position in the block for each update.
        return arms.OrderBy(pooled => pooled.LastStep).Select((pooled, rank) => new RewardUpdate(
            new LogicalTime(First.Position + rank, pooled.LastStep, at),
            pooled.ToStatistics(span: Last.At - First.At),
            pooled.Context));
    }

    private IReadOnlyCollection<PooledRewards> RewardsOf(int? armId)
    {
        if (armId is null)
            return Rewards.Values;
        return Rewards.TryGetValue(armId.Value, out var pooled) ? [pooled] : [];
    }

    private void Merge(int armId, PooledRewards added)
    {
        if (!Rewards.TryAdd(armId, added))
            Rewards[armId].Merge(added);
    }
}
