namespace PsOrleans.Bandits;

/// <summary>
/// A served agent's posterior is an <see cref="AutoShared"/>, with an <see cref="AutoArm"/> for each played arm.
/// </summary>
internal sealed class ServedAutoFilter : IPosteriorFilter
{
    public int ArmStateSize => AutoArm.Size;

    public double[] Prior() => new double[AutoShared.Size];

    public void Update(
        Span<double> state, Span<double> armState, FilterTime time, in RewardStatistics rewards, ReadOnlySpan<double> context) =>
        AutoFilter.Default.Update(armState, state, time.At, rewards);
}
