namespace PsOrleans.Serving;

/// <summary>Turns reported rewards into entries of the journal.</summary>
internal static class RewardHandler
{
    /// <summary>Checks what can be checked without the agent, and gives the ids to look up.</summary>
    public static string[] Check(Reward[] rewards)
    {
        default(Field).RequireAtMost(rewards.Length, ServingLimits.RequestItems, "rewards");
        foreach (var (index, reward) in rewards.Index())
            Names.CheckId(reward.Decision ?? "", FieldOf(rewards, index)["decision"]);
        return Array.ConvertAll(rewards, reward => reward.Decision);
    }

    public static RewardStatus[] Reward(RequestBatch batch, Reward[] rewards)
    {
        foreach (var (index, reward) in rewards.Index())
            batch.Configuration.Description.CheckReward(reward.Value, FieldOf(rewards, index)["value"]);
        return Array.ConvertAll(rewards, reward => Reward(batch, reward));
    }

    private static RewardStatus Reward(RequestBatch batch, Reward reward)
    {
        if (batch.Find(EntryKind.Decision, reward.Decision) is not { Interaction: { } interaction } decision)
            return RewardStatus.Unknown;
        if (interaction.Reward is not null || decision.LateReward is not null)
            return RewardStatus.Duplicate;

        var agent = batch.Agent;
        var isLate = interaction.Rule.IsClosed(agent.Now);
        var rewarded = interaction with { Reward = reward.Value };
        var kind = isLate ? EntryKind.LateReward : EntryKind.Reward;
        batch.Append(new Entry(agent.NextPosition, kind, agent.Now) { Interaction = rewarded });
        batch.Remember(decision with { Interaction = rewarded });
        return isLate ? RewardStatus.Late : RewardStatus.Accepted;
    }

    // A single reward may have been sent without a list around it.
    private static Field FieldOf(Reward[] rewards, int index) => rewards.Length == 1 ? default : default(Field)[index];
}
