namespace PsOrleans.Bandits;

/// <summary>A served agent's posterior is a <see cref="ContextualFilter"/>'s state and parts.</summary>
internal sealed class ServedContextualFilter(bool isWallClock) : IPosteriorFilter
{
    private readonly ContextualFilter _filter = new(isWallClock);

    public PartLayout Parts => PartLayout.ByFilter;

    public double[] Prior() => _filter.Prior();

    public void Update(
        Span<double> state,
        IPosteriorParts parts,
        int armId,
        FilterTime time,
        in RewardStatistics rewards,
        ReadOnlySpan<double> context) => _filter.Update(state, parts, time.At, rewards, context);

    public void UpdateLate(
        Span<double> state,
        IPosteriorParts parts,
        (double At, double Age) time,
        in RewardStatistics rewards,
        double? earlier,
        ReadOnlySpan<double> context)
    {
        if (earlier is null)
            _filter.Update(state, parts, time.At, rewards, context);
        else
            _filter.Revise(state, parts, time.At, earlier.Value, rewards, context);
    }
}
