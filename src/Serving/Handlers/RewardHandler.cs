namespace PsOrleans.Serving;

/// <summary>Turns reported rewards into entries of the journal.</summary>
internal static class RewardHandler
{
    /// <summary>Checks what can be checked without the agent, and says what to look up.</summary>
    public static Lookup Check(Reward[] rewards)
    {
        default(Field).RequireAtMost(rewards.Length, ServingLimits.RequestItems, "rewards");
        foreach (var (index, reward) in rewards.Index())
            Check(reward, FieldOf(rewards, index));
        return new Lookup
        {
            Ids = [.. rewards.Where(reward => reward.Subject is null).Select(reward => reward.Decision)],
            Subjects = [.. rewards.Select(reward => reward.Subject).OfType<string>()],
            RewardsWithIds = Array.FindAll(rewards, reward => reward.Id is not null),
        };
    }

    /// <summary>
    /// What the journal keeps a reward's id as, or null if the reward cannot count twice anyway. An id need only be unique for
    /// its decision's subject, or with none for its decision. No other id holds a line break.
    /// </summary>
    public static string? StoredId(KnownEntries known, Reward reward)
    {
        if (reward.Id is null)
            return null;
        if (reward.Subject is { } subject)
            return $"{subject}\n{reward.Id}";

        var decision = known.Find(EntryKind.Decision, reward.Decision);
        var mayCountTwice = decision is { Subject: not null } or { Interaction.Combine: not Combine.First };
        return mayCountTwice ? $"{decision!.Subject ?? decision.Id}\n{reward.Id}" : null;
    }

    public static RewardStatus[] Reward(RequestBatch batch, Reward[] rewards)
    {
        foreach (var (index, reward) in rewards.Index())
        {
            var at = FieldOf(rewards, index);
            batch.Configuration.Description.CheckReward(reward.Value, at["value"]);
            var latest = batch.Known.LatestOf(reward.Subject);
            if (latest is { Interaction.Slot: 1 } && RequestDetail.Of(latest).LowerSlots is [_, ..])
                throw at["subject"].Error("its latest decision is a ranking. Give the id of the rewarded slot as 'decision'.");
        }

        var deadline = batch.DeadlineFor(rewards.Length);
        return Array.ConvertAll(rewards, reward =>
        {
            var status = Reward(batch, reward);
            deadline.CountItem();
            return status;
        });
    }

    private static void Check(Reward reward, Field at)
    {
        Names.CheckId(reward.Id, at["id"]);
        Names.CheckId(reward.Subject, at["subject"]);
        var hasDecision = !string.IsNullOrEmpty(reward.Decision);
        at["subject"].Require(!hasDecision || reward.Subject is null, "give either 'subject' or 'decision', and not both.");
        at["decision"].Require(
            hasDecision || reward.Subject is not null, "this is missing or empty. Give it, or else 'subject'.");
        if (hasDecision)
            Names.CheckId(reward.Decision, at["decision"]);
    }

    private static RewardStatus Reward(RequestBatch batch, Reward reward)
    {
        var known = batch.Known;
        var decision = reward.Subject is null ? known.Find(EntryKind.Decision, reward.Decision) : known.LatestOf(reward.Subject);
        if (decision?.Interaction is not { } interaction)
            return RewardStatus.Unknown;

        var rule = interaction.Rule;
        var id = StoredId(known, reward);
        var isFurther = interaction.Reward is not null || decision.LateReward is not null;
        if ((isFurther && rule.Combine == Combine.First) || known.HasReward(id))
            return RewardStatus.Duplicate;

        var agent = batch.Agent;
        var isLate = rule.IsClosed(agent.Now);
        var combined = batch.Configuration.Description.ClampReward(rule.Combined(interaction.Reward, reward.Value));
        var rewarded = interaction with { Reward = isLate ? reward.Value : combined };
        batch.Append(new Entry(agent.NextPosition, isLate ? EntryKind.LateReward : EntryKind.Reward, agent.Now)
        {
            Interaction = rewarded,
            Id = id,
            HasCallerId = id is not null,
            Detail = isFurther ? new FurtherReward(reward.Value, interaction.Reward).ToJson() : null,
        });
        known.Add(isLate ? decision with { LateReward = reward.Value } : decision with { Interaction = rewarded });
        return isLate ? RewardStatus.Late : RewardStatus.Accepted;
    }

    // A single reward may have been sent without a list around it.
    private static Field FieldOf(Reward[] rewards, int index) => rewards.Length == 1 ? default : default(Field)[index];
}
