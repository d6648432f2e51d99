using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>A cell's dynamic regret per step, over the trials that have been merged.</summary>
/// <param name="Environment">The environment's name.</param>
/// <param name="Policy">The policy's name.</param>
/// <param name="Trials">How many trials.</param>
/// <param name="Steps">Up to 50 points in a trial, the last at its horizon.</param>
/// <param name="Means">The average over all steps up to each point.</param>
/// <param name="Se">The last one's standard error, or null after a single trial.</param>
[GenerateSerializer, Immutable, Alias("regret-curve")]
public sealed record RegretCurve(
    [property: Id(0)] string Environment,
    [property: Id(1)] string Policy,
    [property: Id(2)] long Trials,
    [property: Id(3)] IReadOnlyList<long> Steps,
    [property: Id(4)] IReadOnlyList<double> Means,
    [property: Id(5)] double? Se)
{
    /// <summary>Each curve's last value with its 95% interval.</summary>
    internal static IReadOnlyList<string> Figures(IEnumerable<RegretCurve> curves) => Numbers.Column(
        [.. curves.Select(curve => new Estimate(curve.Means[^1], Estimate.Reach95(curve.Trials) * curve.Se ?? double.NaN))],
        standardErrors: 1);
}
