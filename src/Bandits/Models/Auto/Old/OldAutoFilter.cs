namespace PsOrleans.Bandits;

/// <summary>One served arm's bank of filters.</summary>
internal sealed class OldAutoFilter(OldFilterGrid grid) : PosteriorFilter
{
    private readonly FilterBank _bank = new(grid);

    public override int StateSize => FilterBank.StateSize;

    public override void Reset() => _bank.Reset();

    public override void Load(ReadOnlySpan<double> state) => _bank.Load(state);

    public override void Save(Span<double> state) => _bank.Save(state);

    public override void Drift(double elapsed) => _bank.Drift(elapsed, grid);

    public override void Update(in RewardStatistics rewards, ReadOnlySpan<double> context)
    {
        if (rewards.IsSingle)
            _bank.Update(rewards.Mean);
        else
            _bank.Update(rewards);
    }
}
