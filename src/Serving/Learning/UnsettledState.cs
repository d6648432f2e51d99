using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The oldest open decision and all that came after it, as a snapshot holds them.</summary>
internal sealed record UnsettledState
{
    /// <summary>The position of the last interaction that has settled along with all before it.</summary>
    [JsonPropertyName("after")]
    public long After { get; set; }

    [JsonPropertyName("backlog")]
    public Backlog Backlog { get; init; } = new();

    /// <summary>The interactions after the backlog, one by one.</summary>
    [JsonPropertyName("recent")]
    public List<Interaction> Recent { get; init; } = [];

    /// <summary>Changes of parameters that wait for the interactions before them to settle.</summary>
    [JsonPropertyName("revisions")]
    public List<PendingChange> Changes { get; init; } = [];

    /// <summary>
    /// By id, the posteriors whose rewards in the backlog have differing contexts, and so cannot be pooled. Each has learned
    /// those rewards one by one, in the order in which they arrived. Null where there are none.
    /// </summary>
    [JsonPropertyName("arrivalOrder")]
    public Dictionary<int, Posterior>? ArrivalOrder { get; set; }

    /// <summary>
    /// The position from which decisions are in the counts below. It is null in a snapshot of a version that kept none.
    /// </summary>
    [JsonPropertyName("trackedFrom")]
    public long? TrackedFrom { get; set; }

    /// <summary>By the arm's id, how many decisions have no final outcome yet.</summary>
    [JsonPropertyName("awaiting")]
    public Dictionary<int, long> Awaiting { get; init; } = [];

    /// <summary>How many of those wait for their windows, whatever is reported.</summary>
    [JsonPropertyName("waitingForWindow")]
    public long WaitingForWindow { get; set; }

    /// <summary>By the arm's id.</summary>
    [JsonPropertyName("delays")]
    public Dictionary<int, RewardDelays> Delays { get; init; } = [];

    /// <summary>Null unless the model takes named context.</summary>
    [JsonPropertyName("usualDelay")]
    public UsualDelay? UsualDelay { get; set; }

    public long Count => Recent.Count + Backlog.Count;

    public bool IsEmpty => Count == 0;

    public bool IsTrackedUntilWindow(Interaction interaction) => interaction.Rule.WaitsForWindow && IsTracked(interaction);

    /// <summary>Whether the backlog keeps an interaction's outcome, final or not, in one of its pools.</summary>
    public bool IsPooled(Interaction interaction) =>
        interaction.IsSettledByReward
            || (IsTrackedUntilWindow(interaction) && interaction.Rule.Outcome(interaction.Reward) is not null);

    /// <summary>The unsettled decisions that <see cref="Delays"/> counts, in groups by arm and time.</summary>
    public IEnumerable<(int ArmId, double MadeAt, double Count)> DecisionsWithDefault() => Recent
        .Where(each => each.DefaultReward is not null && IsTracked(each))
        .Select(each => (each.ArmId, (double)each.MadeAt!.Value, 1.0))
        .Concat(Backlog.Blocks.SelectMany(block => block.WaitingDecisions()));

    public void CountNew(Interaction interaction)
    {
        if (!interaction.IsSettledByReward)
            CountAwaiting(interaction, 1);
        if (interaction.DefaultReward is null)
            return;

        Delays.TryAdd(interaction.ArmId, new RewardDelays());
        Delays[interaction.ArmId].Decisions++;
    }

    /// <summary>Counts a decision's first reward.</summary>
    public void CountReward(Interaction decision, long now)
    {
        if (decision.IsSettledByReward)
            CountAwaiting(decision, -1);
        if (decision is not { DefaultReward: not null, MadeAt: { } madeAt } || !IsTracked(decision))
            return;

        Delays.GetValueOrDefault(decision.ArmId)?.AddReport(now - madeAt);
        UsualDelay?.CountReward(Delays.Values);
    }

    public void CountSettled(Interaction interaction)
    {
        After = interaction.Time.Position;
        if (!interaction.IsSettledByReward)
            CountAwaiting(interaction, -1);
    }

    private bool IsTracked(Interaction interaction) => interaction.Time.Position >= TrackedFrom;

    private void CountAwaiting(Interaction decision, int change)
    {
        if (!IsTracked(decision))
            return;
        if (decision.Rule.WaitsForWindow)
            WaitingForWindow += change;

        var count = Awaiting.GetValueOrDefault(decision.ArmId) + change;
        if (count > 0)
            Awaiting[decision.ArmId] = count;
        else
            Awaiting.Remove(decision.ArmId);
    }
}

internal sealed record PendingChange(
    [property: JsonPropertyName("track")] int PosteriorId,
    [property: JsonPropertyName("lesson")] UpdateMessage Message)
{
    public PosteriorUpdate Update => PosteriorUpdate.Of(Message);
}
