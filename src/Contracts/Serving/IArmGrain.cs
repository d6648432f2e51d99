using System.Text.Json.Serialization;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>
/// Owns one arm's settled posterior, or the joint one of all arms. Its key is the agent's number, extended by the posterior's id.
/// </summary>
[Alias("arm")]
internal interface IArmGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>The posterior as stored, or null before the first update.</summary>
    [Alias("read")]
    Task<Posterior?> Read();

    /// <summary>Takes in all settled updates after a position, and stores the result. It skips those that it has.</summary>
    [Alias("fold")]
    Task Update(long after, [Immutable] UpdateMessage[] updates, Clock clock, long tenant);

    /// <summary>The same, where the first release's silos would misread the updates. They refuse this call instead.</summary>
    [Alias("update-extended")]
    Task UpdateExtended(long after, [Immutable] UpdateMessage[] updates, Clock clock, long tenant);

    /// <summary>Stores a whole posterior, unless a later one is stored.</summary>
    [Alias("initialize")]
    Task Initialize(Posterior posterior);

    [Alias("delete")]
    Task Delete();
}

/// <summary>A place in an agent's history.</summary>
/// <param name="Position">In its journal.</param>
/// <param name="Step">How many decisions and observations came before.</param>
/// <param name="At">The reading of its clock: the step again, or Unix seconds.</param>
[GenerateSerializer, Immutable, Alias("moment")]
internal readonly record struct LogicalTime(
    [property: Id(0), JsonPropertyName("position")] long Position,
    [property: Id(1), JsonPropertyName("step")] long Step,
    [property: Id(2), JsonPropertyName("at")] double At);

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

    /// <summary>Whether it is no reward, but the removal of that arm.</summary>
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
