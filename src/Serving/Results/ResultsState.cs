using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The running sums from which an agent's results follow, so that reading them never touches the journal.</summary>
internal sealed record ResultsState
{
    /// <summary>By the arm's id.</summary>
    [JsonPropertyName("arms")]
    public Dictionary<int, ArmTotals> Arms { get; init; } = [];

    /// <summary>Null until an arm is chosen that the agent does not list.</summary>
    [JsonPropertyName("unlisted")]
    public UnlistedArms? Unlisted { get; set; }

    [JsonPropertyName("feed")]
    public RewardFeed Feed { get; init; } = new();

    /// <summary>Null for an agent with no control.</summary>
    [JsonPropertyName("comparison")]
    public Comparison? Comparison { get; set; }

    /// <summary>The part of the journal that is yet to be counted, if an earlier version kept no results.</summary>
    [JsonPropertyName("backfill")]
    public Backfill? Backfill { get; set; }

    /// <summary>The results of a snapshot that has none.</summary>
    public static ResultsState For(AgentSnapshot snapshot, AgentConfiguration configuration)
    {
        var backfill = new Backfill { Through = snapshot.Position, SettledThrough = snapshot.Unsettled.After };
        var results = new ResultsState { Backfill = snapshot.Decisions > 0 ? backfill : null };
        results.Reconfigure(configuration, snapshot.Position);
        return results;
    }

    /// <summary>Follows a change of arms. A new control starts the comparison afresh.</summary>
    public void Reconfigure(AgentConfiguration configuration, long position)
    {
        int? controlId = configuration.Rules.Control is { } control ? configuration.ArmIds[control] : null;
        if (controlId != Comparison?.ControlId)
            Comparison = controlId is null ? null : new Comparison { ControlId = controlId.Value };

        foreach (var armId in configuration.ArmIds)
        {
            Arms.TryAdd(armId, new ArmTotals());
            Comparison?.Arms.TryAdd(armId, new ComparedArm { Since = position });
        }

        foreach (var name in configuration.Arms.Names)
            Unlisted?.Arms.Remove(name);

        foreach (var armId in Arms.Keys.Except(configuration.ArmIds).ToList())
        {
            Arms.Remove(armId);
            Comparison?.Arms.Remove(armId);
        }
    }

    public void AddDecision(Interaction decision)
    {
        if (decision.UnlistedArm is not null)
            Unlisted ??= new UnlistedArms();
        var totals = decision.UnlistedArm is null ? Arms[decision.ArmId] : Unlisted!.Add(decision);
        totals.Decisions++;
        Feed.Silence++;
        if (decision.Assignment is { IsHoldout: true })
            Comparison!.HoldoutDecisions++;
    }

    /// <param name="decision">With what its rewards now come to.</param>
    /// <param name="earlier">What they came to before, or null if this is its first.</param>
    public void AddReward(Interaction decision, double? earlier)
    {
        var reward = decision.Reward!.Value;
        Feed.AddValue(reward);
        if (TotalsOf(decision) is not { } totals)
            return;

        totals.Sum += reward - (earlier ?? 0);
        totals.Rewarded += earlier is null ? 1 : 0;
        totals.Settled += decision.IsSettledByReward ? 1 : 0;
    }

    /// <summary>Takes in an interaction once it has settled, along with all before it.</summary>
    public void AddSettled(Interaction interaction)
    {
        if (!interaction.IsSettledByReward && TotalsOf(interaction) is { } totals)
        {
            totals.Settled++;
            if (interaction is { Reward: null, DefaultReward: { } defaultReward })
                totals.AddDefault(defaultReward, count: 1);
        }

        if (interaction.Assignment is { } assignment && interaction.Rule.Outcome(interaction.Reward) is { } outcome)
            Comparison?.Add(interaction, assignment, outcome);
    }

    private ArmTotals? TotalsOf(Interaction decision) =>
        decision.UnlistedArm is null ? Arms.GetValueOrDefault(decision.ArmId) : Unlisted?.Find(decision);
}
