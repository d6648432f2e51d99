namespace PsOrleans.Reports;

/// <summary>Something that the paper says, and whether the run bears it out.</summary>
/// <param name="Id">Its name in result.json, which never changes.</param>
/// <param name="Statement">The claim, in our words.</param>
/// <param name="Measured">The figure that decides it, with its 95% interval.</param>
/// <param name="Holds">Whether it passed.</param>
internal sealed record Claim(string Id, string Statement, string Measured, bool Holds)
{
    // About three standard errors.
    private const double HalfWidthsAllowed = 1.5;
    private const double RoundingError = 1e-9;

    /// <summary>Holds if every margin's interval lies above 0. It shows the weakest.</summary>
    public static Claim Above(string id, string statement, IEnumerable<Margin> margins) =>
        Of(id, statement, margins, margin => margin.Mean - margin.HalfWidth, end => end > 0);

    /// <summary>
    /// For a bound that may be met exactly, where one interval in forty would miss by chance. It holds unless some margin is
    /// below 0 by three standard errors.
    /// </summary>
    public static Claim NotBelow(string id, string statement, IEnumerable<Margin> margins) =>
        Of(id, statement, margins, margin => margin.Mean + (HalfWidthsAllowed * margin.HalfWidth), end => end > -RoundingError);

    private static Claim Of(
        string id,
        string statement,
        IEnumerable<Margin> margins,
        Func<Margin, double> intervalEnd,
        Func<double, bool> passes)
    {
        var all = margins.ToList();
        var failures = all.Count(margin => !passes(intervalEnd(margin)));
        var count = (all.Count, failures) switch
        {
            (1, _) => "",
            (_, 0) => $"Weakest of {all.Count}: ",
            _ => $"Fails in {failures} of {all.Count}. Worst: ",
        };
        return new Claim(id, statement, count + all.MinBy(intervalEnd)!.Text, failures == 0);
    }
}
