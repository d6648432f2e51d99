namespace PsOrleans.Contracts;

/// <summary>What a contextual agent has learned of one field of its requests.</summary>
[GenerateSerializer, Immutable, Alias("field-state")]
public sealed record FieldState
{
    /// <summary>The field's name, such as <c>device</c> or <c>place.country</c>.</summary>
    [Id(0)]
    public required string Name { get; init; }

    /// <summary>Whether it is a feature of the arms. Otherwise it is part of the context.</summary>
    [Id(1)]
    public required bool IsFeature { get; init; }

    /// <summary>The posterior probability that it makes a difference to which arm is best.</summary>
    [Id(2)]
    public required double ChanceMatters { get; init; }

    /// <summary>By how much it typically moves an arm's mean reward.</summary>
    [Id(3)]
    public required double Effect { get; init; }

    /// <summary>How many decisions it takes for half of a change in its effect to fade, or null if no drift is seen.</summary>
    [Id(4)]
    public required double? HalfLife { get; init; }

    /// <summary>The same in seconds, on the wall clock.</summary>
    [Id(5)]
    public required double? HalfLifeSeconds { get; init; }

    /// <summary>For a field of the context, its commonest values in recent requests. Numbers are grouped into ranges.</summary>
    [Id(6)]
    public required IReadOnlyList<FieldValueState> Values { get; init; }
}

/// <summary>One of the commonest values of a field.</summary>
/// <param name="Value">The value, or a range of numbers such as <c>18 to 34</c>.</param>
/// <param name="Share">The share of recent requests that had it.</param>
/// <param name="BestArm">The arm with the best mean reward over those requests.</param>
[GenerateSerializer, Immutable, Alias("field-value-state")]
public sealed record FieldValueState(
    [property: Id(0)] string Value, [property: Id(1)] double Share, [property: Id(2)] string BestArm);
