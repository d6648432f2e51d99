namespace PsOrleans.Bandits;

/// <summary>The statistics of some trials of one environment, in the order of its <see cref="TallyLayout"/>.</summary>
/// <param name="Trials">How many trials.</param>
/// <param name="Means">Each value's mean over them.</param>
/// <param name="Squares">Each value's sum of squared deviations from that mean.</param>
internal sealed record Tally(long Trials, double[] Means, double[] Squares)
{
    /// <summary>A value's mean and standard error, divided by the steps that it totals.</summary>
    public Estimate PerStep(int index, long steps) =>
        new(Means[index] / steps, Trials > 1 ? Math.Sqrt(Squares[index] / (Trials - 1) / Trials) / steps : double.NaN);

    /// <summary>Pools two tallies. Rounding depends on the order, so merge in shard order.</summary>
    public static Tally Merge(Tally earlier, Tally later)
    {
        var trials = earlier.Trials + later.Trials;
        var merged = new Tally(trials, new double[earlier.Means.Length], new double[earlier.Means.Length]);
        for (var i = 0; i < merged.Means.Length; i++)
        {
            var moments = earlier.MomentsAt(i).Merge(later.MomentsAt(i));
            merged.Means[i] = moments.Mean;
            merged.Squares[i] = moments.Spread;
        }

        return merged;
    }

    private RunningMoments MomentsAt(int index) => new(Trials, Means[index], Squares[index]);
}
