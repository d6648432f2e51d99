using System.Text.Json.Serialization;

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
    Task Update(long after, [Immutable] UpdateMessage[] updates, Clock clock);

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
    [property: Id(3), JsonPropertyName("law")] string? ModelJson = null);

/// <summary>
/// A posterior as it stood at its last update. It drifts only when the next one comes, so its bits follow from the updates alone.
/// </summary>
[GenerateSerializer, Alias("posterior")]
internal sealed class Posterior
{
    [Id(0), JsonPropertyName("law")]
    public required string ModelJson { get; set; }

    [Id(1), JsonPropertyName("moment")]
    public required LogicalTime Time { get; set; }

    /// <summary>What the model's filter saved.</summary>
    [Id(2), JsonPropertyName("state")]
    public required double[] State { get; set; }

    public Posterior Copy() => new() { ModelJson = ModelJson, Time = Time, State = [.. State] };
}
