using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Something that the paper says, and whether the run bears it out.</summary>
/// <param name="Id">Its lasting name.</param>
/// <param name="Statement">The claim, in our words.</param>
/// <param name="Measured">The figure that decides it, with its 95% interval.</param>
/// <param name="Holds">Whether it passed.</param>
internal sealed record Claim(string Id, string Statement, string Measured, bool Holds)
{
    /// <summary>Holds if every margin's interval lies above 0. It shows the weakest.</summary>
    public static Claim Above(string id, string statement, IEnumerable<Margin> margins) =>
        Of(id, statement, margins, margin => margin.Mean - margin.Reach, weakest => weakest > 0);

    /// <summary>
    /// For a bound that may be met exactly, where one interval in forty would miss by chance. It holds unless some margin is
    /// below 0 by one and a half times its reach, or three standard errors.
    /// </summary>
    public static Claim NotBelow(string id, string statement, IEnumerable<Margin> margins) =>
        Of(id, statement, margins, margin => margin.Mean + (1.5 * margin.Reach), weakest => weakest > -1e-9);

    private static Claim Of(
        string id,
        string statement,
        IEnumerable<Margin> margins,
        Func<Margin, double> end,
        Func<double, bool> passes)
    {
        var all = margins.ToList();
        var failures = all.Count(margin => !passes(end(margin)));
        var count =
            all.Count == 1 ? ""
            : failures == 0 ? $"Weakest of {all.Count}: "
            : $"Fails in {failures} of {all.Count}. Worst: ";
        return new Claim(id, statement, count + all.MinBy(end)!.Text, failures == 0);
    }
}

/// <summary>By how much a figure is on the claimed side, with the reach of its 95% interval, and that figure in words.</summary>
internal sealed record Margin(double Mean, double Reach, string Text)
{
    /// <summary>A figure that should be above a level.</summary>
    public static Margin Over(double level, string what, Estimate figure, long trials)
    {
        var reach = Estimate.Reach95(trials);
        return new Margin(figure.Mean - level, reach * figure.Se, $"{what} {Numbers.Column([figure], reach)[0]}");
    }

    /// <summary>A figure that should be below a level.</summary>
    public static Margin Under(double level, string what, Estimate figure, long trials) =>
        Over(level, what, figure, trials) with { Mean = level - figure.Mean };

    /// <summary>One policy's reward over another's, paired.</summary>
    public static Margin Lead(ExperimentResult result, string environment, string policy, string against)
    {
        var gap = result.Compare(environment, policy, against);
        return Over(0, $"in {environment}, {policy} − {against} =", new Estimate(gap.Mean, gap.Se), result.Cells[0].Trials);
    }

    /// <summary>A difference whose pairing was not kept. Adding the errors is safe whatever their correlation.</summary>
    public static Margin Between(string what, Estimate higher, Estimate lower, long trials) =>
        Over(0, what, new Estimate(higher.Mean - lower.Mean, higher.Se + lower.Se), trials);
}
