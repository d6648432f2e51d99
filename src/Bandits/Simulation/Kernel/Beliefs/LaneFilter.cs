using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>An <see cref="ArmFilter"/> for a block of trials: a row of probabilities for each value of the support.</summary>
internal abstract unsafe class LaneFilter<T>(TrialBlock<T> block, ModulatedParameters parameters)
    where T : unmanaged, ILanes<T>
{
    protected ModulatedParameters Parameters { get; } = parameters;

    protected double[] Values { get; } = parameters.Support.Values;

    protected double[] Prior { get; } = parameters.Support.Weights;

    protected Rows<T> Probabilities { get; } = block.NewRows(parameters.Support.Values.Length);

    public void Mean(T* means) => Lanes<T>.Dot(Values, Probabilities.Start, means);

    public abstract void Variance(T* means, T* variances);

    public abstract void Draw(LaneGenerator<T> uniforms, T* draws);

    /// <summary>Draws through the message pool, for a future that reveals neither all nor nothing.</summary>
    public abstract void DrawDurable(LaneGenerator<T> uniforms, T* draws);

    /// <summary>Conditions the trials whose masks are set on their rewards, which are 0 or 1.</summary>
    public abstract void Update(T* masks, T* rewards);

    // Each trial's sum over the clusters fills registers of its own.
    [MethodImpl(Lanes.Loop)]
    public void DurableVariance(T* means, T* variances, T* durable)
    {
        Span<double> belief = stackalloc double[Values.Length];
        for (var lane = 0; lane < T.Block; lane++)
        {
            for (var value = 0; value < belief.Length; value++)
                belief[value] = ((double*)Probabilities[value])[lane];
            ((double*)durable)[lane] = Parameters.DurableVariance(belief, ((double*)means)[lane], ((double*)variances)[lane]);
        }
    }

    [MethodImpl(Lanes.Loop)]
    public void Reset()
    {
        for (var value = 0; value < Prior.Length; value++)
            Lanes<T>.Fill(Probabilities[value], Prior[value]);
    }

    [MethodImpl(Lanes.Loop)]
    public void Drift()
    {
        if (Parameters.Redraw == 1)
        {
            Reset();
            return;
        }

        var redraw = T.Of(Parameters.Redraw);
        T* probabilities = Probabilities.Start;
        foreach (var weight in Prior)
        {
            var prior = T.Of(weight);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                probabilities[i] += redraw * (prior - probabilities[i]);
            probabilities += Lanes<T>.Row;
        }
    }

    /// <summary>A value's probability times its likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static T TimesLikelihood(T probability, T value, T reward) =>
        (probability + T.Of(ArmFilter.Floor)) * Lanes.Abs(T.Of(1.0) - reward - value);
}
