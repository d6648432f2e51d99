using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>One step of an agent: a decision or an observation, as far as learning needs it.</summary>
/// <param name="Time">When it was played, which is when its reward counts.</param>
/// <param name="ArmId">The arm that was played.</param>
/// <param name="Due">When its window closes, in Unix milliseconds.</param>
/// <param name="DefaultReward">The default reward that it was made under.</param>
/// <param name="Context">What the model's <see cref="ContextEncoder"/> gave for the arm.</param>
/// <param name="Reward">What its rewards come to, once one is reported.</param>
internal sealed record Interaction(
    [property: JsonPropertyName("moment")] LogicalTime Time,
    [property: JsonPropertyName("arm")] int ArmId,
    [property: JsonPropertyName("due")] long Due,
    [property: JsonPropertyName("default")] double? DefaultReward,
    [property: JsonPropertyName("features")] double[]? Context,
    [property: JsonPropertyName("reward")] double? Reward)
{
    /// <summary>When a decision was made, in Unix milliseconds. Only one that waits for its window needs it.</summary>
    [JsonPropertyName("madeAt")]
    public long? MadeAt { get; init; }

    /// <summary>Where it is a total, whose reward is the mean.</summary>
    [JsonPropertyName("total")]
    public TotalShape? Total { get; init; }

    [JsonPropertyName("combine"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Combine Combine { get; init; }

    /// <summary>Where it is a decision of an agent with a control.</summary>
    [JsonPropertyName("assignment")]
    public Assignment? Assignment { get; init; }

    /// <summary>Its place, from 1, where it is part of a ranking.</summary>
    [JsonPropertyName("slot")]
    public int? Slot { get; init; }

    /// <summary>The arm's name, where its id is <see cref="AgentConfiguration.UnlistedArmId"/>.</summary>
    [JsonPropertyName("unlistedArm")]
    public string? UnlistedArm { get; init; }

    public SettlementRule Rule => new(Due, DefaultReward, Combine);

    /// <summary>Whether its reward has settled it, whatever the time.</summary>
    public bool IsSettledByReward => Reward is not null && !Rule.WaitsForWindow;

    /// <summary>Whether nothing can change its outcome.</summary>
    public bool IsSettled(long now) => IsSettledByReward || Rule.IsClosed(now);

    /// <summary>What its posterior learns from it. Null while it is open, and if it ended with no outcome.</summary>
    public RewardUpdate? SettledUpdate(long now) =>
        IsSettled(now) && Rule.Outcome(Reward) is { } outcome ? UpdateWith(outcome) : null;

    public RewardUpdate UpdateWith(double outcome) => new(Time, ArmId, TotalShape.Statistics(Total, outcome), Context);
}
