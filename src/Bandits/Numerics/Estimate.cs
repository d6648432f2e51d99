using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>A mean with its standard error.</summary>
/// <param name="Mean">The mean.</param>
/// <param name="Se">Its standard error. From a single trial it is NaN, which JSON shows as null.</param>
public readonly record struct Estimate(double Mean, double Se)
{
    // With this many trials, t is the normal quantile z plus the first term of its expansion, (z³ + z)/4 over n − 1.
    private const int MinTrialsForExpansion = 1000;
    private const double StudentCorrection = 2.3724;

    /// <summary>
    /// The half-width of a 95% confidence interval, in standard errors: Student's t for a mean of this many trials.
    /// </summary>
    public static double Reach95(long trials) => trials switch
    {
        < 2 => double.NaN,
        < MinTrialsForExpansion => StudentT.InvCDF(0, 1, trials - 1, 0.975),
        _ => Gaussian.Critical95 + (StudentCorrection / (trials - 1)),
    };

    /// <summary>The mean of a given number of independent draws.</summary>
    internal static Estimate Of(int draws, Func<double> draw) => Of(Enumerable.Range(0, draws).Select(_ => draw()));

    internal static Estimate Of(IEnumerable<double> values) => Of(new RunningStatistics(values));

    internal static Estimate Of(RunningStatistics values) => new(values.Mean, values.StandardDeviation / Math.Sqrt(values.Count));
}
