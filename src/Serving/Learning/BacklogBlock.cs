using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>Consecutive interactions of the backlog. Their outcomes are pooled by the arm's id.</summary>
internal sealed record BacklogBlock
{
    // Its decisions are taken to have been made at so many evenly spaced times.
    private const int TimePoints = 4;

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

    /// <summary>The rewards of the others.</summary>
    [JsonPropertyName("arms")]
    public PoolsByArm Rewards { get; init; } = [];

    /// <summary>The rewards so far of the decisions that wait for their windows.</summary>
    [JsonPropertyName("reported")]
    public PoolsByArm Reported { get; init; } = [];

    /// <summary>The default rewards of those for which nothing has been reported.</summary>
    [JsonPropertyName("unreported")]
    public PoolsByArm Unreported { get; init; } = [];

    /// <summary>The <see cref="Interaction.MadeAt"/> of its first and last interactions that have one.</summary>
    [JsonPropertyName("firstMadeAt")]
    public long? FirstMadeAt { get; set; }

    [JsonPropertyName("lastMadeAt")]
    public long? LastMadeAt { get; set; }

    public long Size => Last.Step - First.Step + 1;

    private IEnumerable<double> DecisionTimes =>
        Enumerable.Range(0, TimePoints).Select(
            point => double.Lerp(FirstMadeAt ?? 0, LastMadeAt ?? 0, (point + 0.5) / TimePoints));

    public void Add(Interaction next)
    {
        Last = next.Time;
        Due = Math.Max(Due, next.Due);
        Waiting++;
        FirstMadeAt ??= next.MadeAt;
        LastMadeAt = next.MadeAt ?? LastMadeAt;
    }

    /// <summary>Takes out its first interaction, whose outcome must have been removed.</summary>
    public void RemoveFirst(Interaction first)
    {
        Waiting--;
        First = first.Time with { Position = first.Time.Position + 1, Step = first.Time.Step + 1 };
        if (first.MadeAt > FirstMadeAt)
            FirstMadeAt = first.MadeAt;
    }

    public void AddOutcome(Interaction interaction)
    {
        if (interaction.IsSettledByReward)
            Waiting--;
        PoolsOf(interaction).Merge(interaction.ArmId, PooledRewards.Of(interaction));
    }

    public void RemoveOutcome(Interaction interaction)
    {
        if (interaction.IsSettledByReward)
            Waiting++;
        PoolsOf(interaction).Subtract(interaction.ArmId, PooledRewards.Of(interaction));
    }

    /// <summary>Takes in the block that follows it.</summary>
    public void Merge(BacklogBlock next)
    {
        Last = next.Last;
        Due = Math.Max(Due, next.Due);
        Waiting += next.Waiting;
        FirstMadeAt ??= next.FirstMadeAt;
        LastMadeAt = next.LastMadeAt ?? LastMadeAt;
        Rewards.Merge(next.Rewards);
        Reported.Merge(next.Reported);
        Unreported.Merge(next.Unreported);
    }

    /// <summary>Any of an arm's pools, or null if it has none.</summary>
    public PooledRewards? AnyPool(int armId) =>
        Rewards.GetValueOrDefault(armId) ?? Unreported.GetValueOrDefault(armId) ?? Reported.GetValueOrDefault(armId);

    /// <summary>Its decisions that wait for their windows, in groups by arm and time.</summary>
    public IEnumerable<(int ArmId, double MadeAt, double Count)> WaitingDecisions() =>
        Reported.Concat(Unreported).SelectMany(
            arm => DecisionTimes.Select(time => (arm.Key, time, arm.Value.Count / TimePoints)));

    /// <summary>How many plays those decisions count as, for each arm.</summary>
    public IEnumerable<(int ArmId, double Count)> ProvisionalPlays(ProvisionalWeights weights) =>
    [
        .. Reported.Select(arm => (arm.Key, arm.Value.Count)),
        .. Unreported.Select(arm => (arm.Key, arm.Value.Count * MeanWeight(arm.Key, weights))),
    ];

    /// <summary>An update for one arm's outcomes, or with null for each arm's.</summary>
    /// <param name="onlyArm">The arm's id.</param>
    /// <param name="weights">What decisions count as while they wait for their windows, or null if they do not count.</param>
    public IEnumerable<RewardUpdate> Updates(int? onlyArm, ProvisionalWeights? weights)
    {
        List<(int ArmId, PooledRewards Pool)> arms = [];
        foreach (var armId in onlyArm is { } one ? [one] : Rewards.Keys.Union(Reported.Keys).Union(Unreported.Keys))
        {
            if (CountedOutcomes(armId, weights) is { } pool)
                arms.Add((armId, pool));
        }

        // The arms' plays were interleaved. At times of their own, shared weights would seem to have drifted between them.
        var at = arms.Sum(arm => arm.Pool.Count * arm.Pool.MeanAt) / arms.Sum(arm => arm.Pool.Count);

        // Each arm has at least one of the block's interactions, so there is a position in the block for each update.
        return arms.OrderBy(arm => arm.Pool.LastStep).Select((arm, rank) => new RewardUpdate(
            new LogicalTime(First.Position + rank, arm.Pool.LastStep, at),
            arm.ArmId,
            arm.Pool.ToStatistics(span: Last.At - First.At),
            arm.Pool.Context));
    }

    private PoolsByArm PoolsOf(Interaction interaction)
    {
        if (interaction.IsSettledByReward)
            return Rewards;
        return interaction.Reward is null ? Unreported : Reported;
    }

    private PooledRewards? CountedOutcomes(int armId, ProvisionalWeights? weights)
    {
        var settled = Rewards.GetValueOrDefault(armId);
        if (weights is null)
            return settled;

        var unreported = Unreported.GetValueOrDefault(armId)?.Weighted(MeanWeight(armId, weights));
        var all = PooledRewards.Union(settled, PooledRewards.Union(Reported.GetValueOrDefault(armId), unreported));
        return all is { HasMixedContexts: true } ? settled : all;
    }

    private double MeanWeight(int armId, ProvisionalWeights weights) => DecisionTimes.Average(time => weights.Of(armId, time));
}
