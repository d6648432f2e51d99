namespace PsOrleans.Bandits;

/// <summary>What an arm's rewards say of its drift.</summary>
internal enum Verdict
{
    Drifts,
    NoDrift,
    TooFew,
}

/// <summary>An estimate with its 95% interval, whose upper end may be infinite.</summary>
internal sealed record Interval(double Estimate, double Low, double High)
{
    public Interval Times(double factor) => new(Estimate * factor, Low * factor, High * factor);
}

/// <summary>An arm fitted by maximum likelihood.</summary>
/// <param name="ArmSeries">Its rewards.</param>
/// <param name="Verdict">Whether it drifts.</param>
/// <param name="HalfLife">Its half-life in steps, if it does.</param>
/// <param name="Arm">Its parameters. The noise is that of one play, also where a step has many.</param>
internal sealed record DriftFit(ArmSeries ArmSeries, Verdict Verdict, Interval? HalfLife, Ar1Arm Arm)
{
    /// <summary>Fits each arm of a history.</summary>
    /// <param name="totals">The history, in periods.</param>
    /// <param name="progress">Told the share of the work that is done, from any thread.</param>
    public static DriftFit[] Of(PeriodTotals totals, Action<double>? progress = null)
    {
        // Weighted plays are not alike, so they are fitted by their periods' means, whose noise is not that of plain clicks.
        var history = totals.History;
        var fitter = new DriftFitter(history.IsWeighted ? ArmSeries.Of(totals) : ArmSeries.Of(history))
        {
            IsUnordered = history.IsUnordered,
            IsBinary = history.IsBinary && !history.IsWeighted,
            NoiseOfTotals = history.IsTotals || history.IsWeighted ? totals.Noise : null,
        };
        return fitter.FitAll(progress);
    }
}
