using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>The table of a fit, with a row for each arm.</summary>
internal sealed class FitTable(FileAnalysis analysis, IReadOnlyList<DriftFit> fits, IReadOnlyList<FittedArm> arms)
{
    private readonly double? _secondsPerStep = analysis.History.SecondsPerStep;

    public TextTable Create(int maxRows)
    {
        var plays = analysis.History.IsTotals ? Terms.Capitalized(analysis.Terms.Plays) : "Rewards";
        List<string> header = ["Arm", plays, "Average", "Half-life in steps"];
        if (_secondsPerStep is not null)
            header.Add("In time");
        if (fits.Count <= maxRows)
            return new TextTable(header, [.. Enumerable.Range(0, fits.Count).Select(Row)]);

        List<string> more = [$"{fits.Count - maxRows:N0} more", .. header.Skip(1).Select(_ => "")];
        return new TextTable(header, [.. Ranked().Take(maxRows).Select(Row), more]);
    }

    private static string ShowInterval(Interval halfLife, Func<double, string> show) =>
        $"{show(halfLife.Estimate)} [{show(halfLife.Low)}, {(double.IsFinite(halfLife.High) ? show(halfLife.High) : "∞")}]";

    private IEnumerable<int> Ranked()
    {
        var leaderboard = analysis.Comparison.Current;
        var rivals = leaderboard.Rivals.OrderBy(rival => rival.Lead?.Mean ?? double.MaxValue).Select(rival => rival.Arm);
        return rivals.Prepend(leaderboard.TopArm).Union(Enumerable.Range(0, fits.Count));
    }

    private List<string> Row(int index)
    {
        var arm = arms[index];
        var halfLife = fits[index].HalfLife;
        List<string> cells =
        [
            arm.Name,
            $"{arm.Observations:N0}",
            arm.Observations > 0 ? analysis.Terms.Value(arm.Average) : "",
            halfLife is null ? FitSentences.WhyNoHalfLife(analysis, fits[index]) : ShowInterval(halfLife, Numbers.Rough),
        ];
        if (_secondsPerStep is { } seconds)
            cells.Add(halfLife is null ? "" : ShowInterval(halfLife.Times(seconds), Numbers.Duration));
        return cells;
    }
}
