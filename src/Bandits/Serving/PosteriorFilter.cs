namespace PsOrleans.Bandits;

/// <summary>
/// The arithmetic of one posterior: an arm's, or the joint one of all arms. One filter serves many posteriors in turn, since
/// each is loaded, changed and saved. Servers store the saved numbers, so their order is fixed.
/// </summary>
internal abstract class PosteriorFilter
{
    /// <summary>How many numbers <see cref="Save"/> writes.</summary>
    public abstract int StateSize { get; }

    /// <summary>Returns to the prior.</summary>
    public abstract void Reset();

    public abstract void Load(ReadOnlySpan<double> state);

    public abstract void Save(Span<double> state);

    /// <summary>Lets a positive amount of time pass, in the unit of the agent's clock.</summary>
    public abstract void Drift(double elapsed);

    /// <summary>Conditions on rewards at the current time.</summary>
    /// <param name="rewards">One reward, or several.</param>
    /// <param name="context">What <see cref="ContextEncoder"/> gave for the played arm. It is empty if there is none.</param>
    public abstract void Update(in RewardStatistics rewards, ReadOnlySpan<double> context);

    /// <summary>The share of a reward that one of this age is worth, where it cannot be learned at its own time.</summary>
    public virtual double WeightAtAge(double age, ReadOnlySpan<double> context) => 1;

    /// <summary>
    /// Replaces a provisional reward that it has learned. By default it keeps that one, and learns the new one too.
    /// </summary>
    public virtual void Revise(double earlier, in RewardStatistics reward, ReadOnlySpan<double> context) =>
        Update(reward, context);

    /// <summary>Starting from the prior, takes over what a filter of the same type, with other parameters, has learned.</summary>
    public virtual void Inherit(PosteriorFilter earlier) => Load(earlier.ToArray());

    public double[] ToArray()
    {
        var state = new double[StateSize];
        Save(state);
        return state;
    }
}
