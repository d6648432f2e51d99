namespace PsOrleans.Bandits;

/// <summary>
/// A filter that loads a posterior, changes it and saves it. Servers store the saved numbers, so their order is fixed.
/// </summary>
internal abstract class PosteriorFilter : IPosteriorFilter
{
    private double[]? _drifted;

    /// <summary>How many numbers <see cref="Save"/> writes.</summary>
    public abstract int StateSize { get; }

    /// <summary>Returns to the prior.</summary>
    public abstract void Reset();

    public abstract void Load(ReadOnlySpan<double> state);

    public abstract void Save(Span<double> state);

    /// <summary>Lets a positive amount of time pass, in the unit of the agent's clock.</summary>
    public abstract void Drift(double elapsed);

    /// <summary>Conditions on rewards at the current time, in the played arm's context.</summary>
    public abstract void Update(in RewardStatistics rewards, ReadOnlySpan<double> context);

    /// <summary>The share of a reward that one of this age is worth, where it cannot be learned at its own time.</summary>
    public virtual double WeightAtAge(double age, ReadOnlySpan<double> context) => 1;

    /// <summary>
    /// Replaces a provisional reward that it has learned. By default it keeps that, and learns the new one too.
    /// </summary>
    public virtual void Revise(double earlier, in RewardStatistics reward, ReadOnlySpan<double> context) =>
        Update(reward, context);

    /// <summary>Starting from the prior, takes over what a filter of the same type, with other parameters, has learned.</summary>
    public virtual void Inherit(PosteriorFilter earlier) => Load(earlier.ToArray());

    double[] IPosteriorFilter.Prior()
    {
        Reset();
        return ToArray();
    }

    void IPosteriorFilter.Update(
        Span<double> state,
        IPosteriorParts parts,
        int armId,
        FilterTime time,
        in RewardStatistics rewards,
        ReadOnlySpan<double> context)
    {
        LoadDrifted(state, time.Elapsed);
        Update(rewards, context);
        Save(state);
    }

    void IPosteriorFilter.UpdateLate(
        Span<double> state,
        IPosteriorParts parts,
        (double At, double Age) time,
        in RewardStatistics rewards,
        double? earlier,
        ReadOnlySpan<double> context)
    {
        var discounted = rewards with { Count = WeightAtAge(time.Age, context) * rewards.Count };
        if (discounted.Count == 0)
            return;

        Load(state);
        if (earlier is null)
            Update(discounted, context);
        else
            Revise(earlier.Value, discounted, context);
        Save(state);
    }

    double[] IPosteriorFilter.Drifted(double[] state, double elapsed)
    {
        _drifted ??= new double[StateSize];
        LoadDrifted(state, elapsed);
        Save(_drifted);
        return _drifted;
    }

    double[] IPosteriorFilter.Inherit(IPosteriorFilter earlier, double[] earlierState, double elapsed)
    {
        var source = (PosteriorFilter)earlier;
        source.LoadDrifted(earlierState, elapsed);
        Reset();
        Inherit(source);
        return ToArray();
    }

    private void LoadDrifted(ReadOnlySpan<double> state, double elapsed)
    {
        Load(state);
        if (elapsed > 0)
            Drift(elapsed);
    }

    private double[] ToArray()
    {
        var state = new double[StateSize];
        Save(state);
        return state;
    }
}
