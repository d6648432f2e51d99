using MathNet.Numerics.Distributions;

namespace PsOrleans.Bandits;

/// <summary>
/// Compares two arms within the periods in which both ran, over any range of spans. A span is a run of consecutive periods.
/// </summary>
internal sealed class PairedArms
{
    // A gap that drifts is judged by its means in this many batches, which are long enough to be nearly independent.
    private const int MaxBatches = 16;

    // Where the plays' noise is known, batches are used only if there are at least this many, and their scatter is significant at
    // this level.
    private const int MinBatchesWithNoise = 4;
    private const double ScatterSignificance = 0.1;

    // Where it is not known, a score needs this many periods.
    private const int MinPeriodsWithoutNoise = 3;

    // The variance between periods is used if it is this many times the plays' noise. An estimate from n periods is rough, so it
    // is multiplied by 1 + allowance / n.
    private const double MinOverdispersion = 1.3;
    private const double SmallSampleAllowance = 10;

    // Rewards with no noise at all get a finite score, which still grows with the periods.
    private const double MaxScorePerPeriod = 1e6;

    private static readonly double[] CriticalValues =
        [.. Enumerable.Range(0, MaxBatches + 1).Select(count => Estimate.Reach95(count))];

    private static readonly double[] ScatterLimits =
        [.. Enumerable.Range(0, MaxBatches).Select(degrees => ChiSquared.InvCDF(Math.Max(1, degrees), 1 - ScatterSignificance))];

    private readonly bool _showsNoise;

    // The sums over all spans before each.
    private readonly GapSums[] _before;

    // The variance of d at a weight of 1, from the changes between neighbouring periods.
    private readonly double _periodVariance;

    /// <param name="totals">The rewards.</param>
    /// <param name="spans">The first period of each span, and then the number of periods.</param>
    /// <param name="first">The arm whose lead is positive.</param>
    /// <param name="second">The other arm.</param>
    public PairedArms(PeriodTotals totals, int[] spans, int first, int second)
    {
        _showsNoise = totals.History.ShowsNoise;
        _before = new GapSums[spans.Length];
        var span = 0;
        var previous = default(GapSums);
        var changes = 0.0;
        var largestChange = 0.0;
        foreach (var (period, sums) in SharedPeriods(totals, first, second))
        {
            while (period >= spans[span + 1])
                span++;
            _before[span + 1] = _before[span + 1].Plus(sums);
            if (previous.Periods > 0)
            {
                var change = RunningMoments.VarianceFromDifference(sums.Mean - previous.Mean, sums.Weight, previous.Weight);
                changes += change;
                largestChange = Math.Max(largestChange, change);
            }

            previous = sums;
        }

        for (var next = 1; next < _before.Length; next++)
            _before[next] = _before[next].Plus(_before[next - 1]);

        // The largest change may be the jump that is being looked for.
        var periods = _before[^1].Periods;
        var periodVariance = periods > 2 ? (changes - largestChange) / (periods - 2) : 0;
        var noise = _showsNoise ? _before[^1].NoiseVariance / _before[^1].Weight : 0;
        if (periodVariance > MinOverdispersion * noise)
            _periodVariance = periodVariance * (1 + (SmallSampleAllowance / periods));
    }

    /// <summary>Whether a span is the first in which the arms met.</summary>
    public bool FirstMeetIn(int span) => _before[span].Periods == 0 && _before[span + 1].Periods > 0;

    /// <summary>The first arm's lead from one span up to another, or null if the arms never met there.</summary>
    public Gap? Gap(int from, int to)
    {
        var all = Sums(from, to);
        if (all.Periods == 0)
            return null;

        var batches = Batches(from, to);
        if (!_showsNoise && batches.Count < 2)
            return new Gap(all.Mean, double.PositiveInfinity);
        if (!_showsNoise)
            return new Gap(all.Mean, CriticalValue(all, batches) * StandardError(all, batches));

        var byNoise = Gaussian.Critical95 * Math.Sqrt(all.NoiseVariance) / all.Weight;
        var chiSquared = batches.Sum(batch => batch.Weight * Math.Pow(batch.Mean - all.Mean, 2)) * all.Weight / all.NoiseVariance;
        var drifts = batches.Count >= MinBatchesWithNoise && chiSquared > ScatterLimits[batches.Count - 1];
        if (!drifts)
            return new Gap(all.Mean, byNoise);

        var byScatter = CriticalValues[batches.Count] * StandardError(all, batches);
        return new Gap(all.Mean, Math.Max(byNoise, byScatter));
    }

    /// <summary>
    /// The first arm's lead in standard errors, or NaN if that cannot be told. Unlike <see cref="Gap"/> it takes constant time,
    /// and asks only about these periods: a lead that drift will undo still counts.
    /// </summary>
    public double Score(int from, int to)
    {
        var sums = Sums(from, to);
        if (sums.Periods < (_showsNoise ? 1 : MinPeriodsWithoutNoise))
            return double.NaN;
        var noiseVariance = _showsNoise ? sums.NoiseVariance : 0;
        var variance = Math.Max(Math.Max(noiseVariance, _periodVariance * sums.Weight), sums.ScatterVariance);
        var maxScore = MaxScorePerPeriod * sums.Periods;
        return sums.Sum == 0 ? 0 : Math.Clamp(sums.Sum / Math.Sqrt(variance), -maxScore, maxScore);
    }

    private static IEnumerable<(int Period, GapSums Sums)> SharedPeriods(PeriodTotals totals, int first, int second)
    {
        var others = totals[second];
        var index = 0;
        foreach (var (period, rewards, _) in totals[first])
        {
            while (index < others.Count && others[index].Period < period)
                index++;
            if (index < others.Count && others[index].Period == period)
                yield return (period, GapSums.Of(rewards, others[index].Rewards, totals.History.IsBinary));
        }
    }

    // A sandwich estimate of the standard error, which allows for each batch's leverage.
    private static double StandardError(GapSums all, List<GapSums> batches) =>
        Math.Sqrt(batches.Sum(batch => Math.Pow(batch.Weight * (batch.Mean - all.Mean), 2) / (1 - (batch.Weight / all.Weight))))
        / all.Weight;

    // Student's t. Unequal batches have fewer degrees of freedom.
    private static double CriticalValue(GapSums all, List<GapSums> batches)
    {
        var effective = all.Weight * all.Weight / batches.Sum(batch => batch.Weight * batch.Weight);
        return CriticalValues[Math.Clamp((int)Math.Round(effective), 2, batches.Count)];
    }

    private GapSums Sums(int from, int to) => _before[to].Plus(_before[from], sign: -1);

    private List<GapSums> Batches(int from, int to)
    {
        var shared = Enumerable.Range(from, to - from).Where(span => _before[span + 1].Periods > _before[span].Periods).ToList();
        var count = Math.Min(MaxBatches, shared.Count);
        int Start(int batch) => batch == count ? to : shared[batch * shared.Count / count];
        return [.. Enumerable.Range(0, count).Select(batch => Sums(Start(batch), Start(batch + 1)))];
    }
}
