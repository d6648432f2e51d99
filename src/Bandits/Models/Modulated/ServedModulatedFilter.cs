namespace PsOrleans.Bandits;

/// <summary>One served arm's posterior.</summary>
internal sealed class ServedModulatedFilter(ModulatedParameters parameters) : PosteriorFilter
{
    // The bounds on how many rewards a posterior is taken to be worth.
    private const double MaxInheritedCount = 1e9;
    private const double MinInheritedCount = 1e-6;

    private readonly ModulatedParameters _parameters = parameters;
    private readonly ArmFilter _arm = parameters.CreateFilter();

    public override int StateSize => _arm.StateSize;

    public override void Reset() => _arm.Reset();

    public override void Load(ReadOnlySpan<double> state) => _arm.Load(state);

    public override void Save(Span<double> state) => _arm.Save(state);

    public override void Drift(double elapsed) => _arm.Drift(elapsed);

    public override void Update(in RewardStatistics rewards, ReadOnlySpan<double> context)
    {
        if (rewards.IsSingle)
            _arm.Update(rewards.Mean);
        else
            _arm.Update(rewards);
    }

    public override void Inherit(PosteriorFilter earlier)
    {
        var old = (ServedModulatedFilter)earlier;
        if (old.StateSize == StateSize && old._parameters.Support.Atoms.SequenceEqual(_parameters.Support.Atoms))
        {
            base.Inherit(old);
            return;
        }

        // With another prior, it learns the rewards that would turn a Beta distribution with the old prior's mean and
        // variance into one with the old posterior's.
        var oldPrior = old._parameters.CreateFilter();
        var priorCount = BetaCount(oldPrior);
        var posteriorCount = BetaCount(old._arm);
        var count = posteriorCount - priorCount;
        if (count > MinInheritedCount)
        {
            var sum = (posteriorCount * old._arm.Mean) - (priorCount * oldPrior.Mean);
            _arm.Update(new RewardStatistics(count, Math.Clamp(sum / count, 0, 1)));
        }
    }

    // α + β of the Beta distribution with this mean and variance.
    private static double BetaCount(ArmFilter arm) =>
        Math.Min(MaxInheritedCount, arm.Mean * (1 - arm.Mean) / (arm.Variance + double.Epsilon)) - 1;
}
