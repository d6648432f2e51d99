namespace PsOrleans.Bandits;

/// <summary>
/// A served agent's posterior is an <see cref="AutoShared"/>, with an <see cref="AutoArm"/> for each played arm.
/// </summary>
internal sealed class ServedAutoFilter : IPosteriorFilter
{
    public PartLayout Parts => PartLayout.ByArm;

    public double[] Prior() => new double[AutoShared.Size];

    public void Update(
        Span<double> state,
        IPosteriorParts parts,
        int armId,
        FilterTime time,
        in RewardStatistics rewards,
        ReadOnlySpan<double> context) => AutoFilter.Default.Update(parts.ToChange(armId, AutoArm.Size), state, time.At, rewards);
}
