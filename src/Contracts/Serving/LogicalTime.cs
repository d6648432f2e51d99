using System.Text.Json.Serialization;

namespace PsOrleans.Contracts;

/// <summary>A place in an agent's history.</summary>
/// <param name="Position">In its journal.</param>
/// <param name="Step">How many decisions and observations came before.</param>
/// <param name="At">The reading of its clock: the step again, or Unix seconds.</param>
[GenerateSerializer, Immutable, Alias("moment")]
internal readonly record struct LogicalTime(
    [property: Id(0), JsonPropertyName("position")] long Position,
    [property: Id(1), JsonPropertyName("step")] long Step,
    [property: Id(2), JsonPropertyName("at")] double At);
