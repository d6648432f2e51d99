namespace PsOrleans.Bandits;

/// <summary>The served posterior of the weights that all arms share. An update's context is the played arm's features.</summary>
/// <param name="belief">A belief with a single arm, which takes each update's features in turn.</param>
internal sealed class ServedFeatureFilter(FeatureBelief belief) : PosteriorFilter
{
    public override int StateSize => belief.StateSize;

    public override void Reset() => belief.Reset();

    public override void Load(ReadOnlySpan<double> state) => belief.Load(state);

    public override void Save(Span<double> state) => belief.Save(state);

    public override void Drift(double elapsed) => belief.Drift(elapsed);

    public override void Update(in RewardStatistics rewards, ReadOnlySpan<double> context)
    {
        belief.Present(context);
        belief.Update(0, rewards.Mean, rewards.Count);
    }

    public override void Revise(double earlier, in RewardStatistics reward, ReadOnlySpan<double> context)
    {
        belief.Present(context);
        belief.Revise(0, reward.Count * (reward.Mean - earlier));
    }

    public override double WeightAtAge(double age, ReadOnlySpan<double> context)
    {
        belief.Present(context);
        var correlation = belief.Correlation(0, age);
        return correlation * correlation;
    }
}
