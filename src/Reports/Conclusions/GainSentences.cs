using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Says what an agent would have earned over an even split.</summary>
internal static class GainSentences
{
    private const double MinPercentShown = 0.05;
    private const double MinPercentWithoutDecimal = 10;

    /// <param name="analysis">The file.</param>
    /// <param name="gain">The figures.</param>
    /// <param name="agent">The sentence's subject, such as "An agent".</param>
    public static string Of(FileAnalysis analysis, AgentGain gain, string agent)
    {
        var terms = analysis.Terms;
        var difference = gain.Agent - gain.EvenSplit;
        var averages = $"{agent} would have averaged about {terms.Value(gain.Agent, difference)}, "
            + $"against {terms.Value(gain.EvenSplit, difference)} for an even split";
        if (!gain.IsSignificant && !analysis.Comparison.ShowsDifference)
            return $"{averages}, a difference that may be chance.";
        return $"{averages}{Size(analysis, difference, gain.EvenSplit, gain.Plays)}.";
    }

    /// <summary>The quick estimate, or null if there is none.</summary>
    public static string? Quick(FileAnalysis analysis)
    {
        var isOnePeriod = analysis.Comparison.Totals.Count == 1 && analysis.History.Table is null;
        var agent = isOnePeriod ? $"Learning in {AgentGain.PeriodsForUndatedTotals} batches, an agent" : "An agent";
        return AgentGain.QuickEstimate(analysis.Comparison) is { } gain ? Of(analysis, gain, agent) : null;
    }

    /// <summary>Such as ": 31% more, or about 2,400 more clicks in 300,000 impressions".</summary>
    public static string Size(FileAnalysis analysis, double difference, double baseline, double plays)
    {
        var terms = analysis.Terms;
        var more = difference > 0 ? "more" : "less";
        var percent = 100 * Math.Abs(difference) / baseline;
        var format = percent < MinPercentWithoutDecimal ? "F1" : "N0";
        var relative = baseline > 0 && percent >= MinPercentShown ? $"{percent.ToString(format, null)}% {more}" : null;

        // Clicks and revenue add up. Latencies and a table's rates do not.
        var addsUp = analysis.History.IsBinary || (analysis.History.Table is null && analysis.Goal == Goal.Maximize);
        var total = Math.Abs(difference) * plays;
        var what = terms.Reward is [.., 's'] ? $"{(difference > 0 ? "more" : "fewer")} {terms.Reward}" : more;
        var absolute = addsUp && total >= 1 ? $"about {TwoFigures(total):N0} {what} in {plays:N0} {terms.Plays}" : null;
        var parts = new[] { relative, absolute }.OfType<string>().ToList();
        return parts.Count == 0 ? "" : $": {string.Join(", or ", parts)}";
    }

    private static double TwoFigures(double value)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return unit * Math.Round(value / unit);
    }
}
