namespace PsOrleans.Bandits;

/// <summary>
/// The prior of a modulated arm's probability of paying 1: one value, a finite set of them, or a Beta distribution.
/// </summary>
[Shorthand(nameof(Values))]
public sealed record Prior
{
    private const double MinShape = 0.001;
    private const double MaxShape = 1e6;

    /// <summary>The probabilities that the arm may have. Give this or <see cref="Beta"/>.</summary>
    public IReadOnlyList<double>? Values { get; init; }

    /// <summary>How likely each of the <see cref="Values"/> is, in any unit. By default they are equally likely.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>The two shapes of a Beta distribution. [1, 1] is uniform.</summary>
    public IReadOnlyList<double>? Beta { get; init; }

    /// <summary>A probability that is known.</summary>
    public static implicit operator Prior(double value) => new() { Values = [value] };

    internal void Check(Field at)
    {
        at.Require(
            (Values is null) != (Beta is null),
            "give one of a number, { values: [0, 1], weights: [0.5, 0.5] } and { beta: [1, 1] }.");
        if (Beta is not null)
        {
            at["weights"].Require(Weights is null, "a Beta distribution has no weights. Remove them.");
            at["beta"].Require(Beta.Count == 2, "a Beta distribution has two shapes. Give both, as in [1, 1].");
            at["beta"].RequireEachBetween(Beta, MinShape, MaxShape);
            return;
        }

        at["values"].Require(Values!.Count > 0, "the list is empty. Give at least one probability.");
        at["values"].RequireAtMost(Values.Count, Support.MaxValues, "values");
        if (Values is [var only])
            at.RequireBetween(only, 0, 1);
        at["values"].RequireEachBetween(Values, 0, 1);
        at["weights"].RequireOneEach(Weights?.Count ?? Values.Count, Values.Count, "values");
        at["weights"].RequireEachBetween(Weights ?? [], 0, Limits.Parameter);
        at["weights"].Require(
            Weights is null || Weights.Any(weight => weight > 0), "every weight is 0. Make at least one positive.");
    }
}
