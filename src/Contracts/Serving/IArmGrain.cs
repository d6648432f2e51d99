namespace PsOrleans.Contracts;

/// <summary>
/// Owns one arm's posterior, or the joint one where arms share weights. Its key is the agent's number, extended by the arm's.
/// </summary>
[Alias("arm")]
internal interface IArmGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>The posterior as stored, or null before the first lesson.</summary>
    [Alias("read")]
    Task<Posterior?> Read();

    /// <summary>
    /// Takes in all settled lessons after a position, and stores the result. Those it already has are passed over.
    /// </summary>
    [Alias("fold")]
    Task Fold(long after, [Immutable] Lesson[] lessons, Clock clock);

    [Alias("delete")]
    Task Delete();
}

/// <summary>A place in an agent's history.</summary>
/// <param name="Position">In its journal.</param>
/// <param name="Step">How many decisions and observations came before.</param>
/// <param name="At">On its clock: the step again, or Unix seconds.</param>
[GenerateSerializer, Immutable, Alias("moment")]
internal readonly record struct Moment([property: Id(0)] long Position, [property: Id(1)] long Step, [property: Id(2)] double At);

/// <summary>One thing for a posterior to take in: a reward, or else the model that holds from here on.</summary>
/// <param name="Moment">When.</param>
/// <param name="Reward">The reward.</param>
/// <param name="Features">The played arm's features, where the model has any.</param>
/// <param name="Law">The JSON of a model with one arm.</param>
[GenerateSerializer, Immutable, Alias("lesson")]
internal readonly record struct Lesson(
    [property: Id(0)] Moment Moment,
    [property: Id(1)] double Reward,
    [property: Id(2)] double[]? Features,
    [property: Id(3)] string? Law = null);

/// <summary>
/// A belief as it stood at its last lesson. Time is applied only at the next one, so every bit of it follows from the lessons.
/// </summary>
[GenerateSerializer, Alias("posterior")]
internal sealed class Posterior
{
    /// <summary>The JSON of its model.</summary>
    [Id(0)]
    public required string Law { get; set; }

    [Id(1)]
    public required Moment Moment { get; set; }

    [Id(2)]
    public required double[] State { get; set; }

    public Posterior Copy() => new() { Law = Law, Moment = Moment, State = [.. State] };
}
