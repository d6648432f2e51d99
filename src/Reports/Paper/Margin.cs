using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>By how much an estimate is on the claimed side.</summary>
/// <param name="Mean">The margin, which is positive where the claim is met.</param>
/// <param name="HalfWidth">Half the width of its 95% interval.</param>
/// <param name="Text">The estimate, in words.</param>
internal sealed record Margin(double Mean, double HalfWidth, string Text)
{
    /// <summary>An estimate that should be above a level.</summary>
    public static Margin Over(double level, string what, Estimate value, long trials)
    {
        var criticalValue = Estimate.Reach95(trials);
        return new Margin(value.Mean - level, criticalValue * value.Se, $"{what} {Numbers.Column([value], criticalValue)[0]}");
    }

    /// <summary>An estimate that should be below a level.</summary>
    public static Margin Under(double level, string what, Estimate value, long trials) =>
        Over(level, what, value, trials) with { Mean = level - value.Mean };

    /// <summary>One policy's reward over another's, paired.</summary>
    public static Margin Lead(ExperimentResult result, string environment, string policy, string against)
    {
        var gap = result.Compare(environment, policy, against);
        return Over(0, $"in {environment}, {policy} − {against} =", new Estimate(gap.Mean, gap.Se), result.Cells[0].Trials);
    }

    /// <summary>A difference with no paired standard error. The sum of the two is an upper bound on it.</summary>
    public static Margin Between(string what, Estimate higher, Estimate lower, long trials) =>
        Over(0, what, new Estimate(higher.Mean - lower.Mean, higher.Se + lower.Se), trials);
}
