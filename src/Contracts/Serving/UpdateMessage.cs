using System.Text.Json.Serialization;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>An update of a posterior as it is sent and stored: a change of model if it has one, and else a reward.</summary>
/// <param name="Time">When.</param>
/// <param name="Reward">The reward.</param>
/// <param name="Context">The played arm's context, where the model has any.</param>
/// <param name="ModelJson">The model that holds from here on.</param>
[GenerateSerializer, Immutable, Alias("lesson")]
internal readonly record struct UpdateMessage(
    [property: Id(0), JsonPropertyName("moment")] LogicalTime Time,
    [property: Id(1), JsonPropertyName("reward")] double Reward,
    [property: Id(2), JsonPropertyName("features")] double[]? Context,
    [property: Id(3), JsonPropertyName("law")] string? ModelJson = null)
{
    /// <summary>The arm that was played.</summary>
    [Id(4), JsonPropertyName("arm"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int ArmId { get; init; }

    /// <summary>Where the reward is the mean of several.</summary>
    [Id(5), JsonPropertyName("total")]
    public TotalShape? Total { get; init; }

    /// <summary>Whether it removes that arm, in place of giving a reward.</summary>
    [Id(6), JsonPropertyName("removesArm"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool RemovesArm { get; init; }
}

/// <summary>What a total says beside its mean.</summary>
/// <param name="Count">How many rewards it has.</param>
/// <param name="Spread">The sum of their squared deviations from the mean.</param>
/// <param name="Span">The length of its period, on the agent's clock.</param>
[GenerateSerializer, Immutable, Alias("total-shape")]
internal sealed record TotalShape(
    [property: Id(0), JsonPropertyName("count")] double Count,
    [property: Id(1), JsonPropertyName("spread")] double Spread,
    [property: Id(2), JsonPropertyName("span")] double Span)
{
    /// <summary>A total's rewards, or with no total a single one.</summary>
    public static RewardStatistics Statistics(TotalShape? total, double mean) =>
        total is null ? RewardStatistics.Of(mean) : new RewardStatistics(total.Count, mean, total.Spread, total.Span);
}
