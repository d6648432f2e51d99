using PsOrleans.Bandits;
using static System.FormattableString;

namespace PsOrleans.Data;

/// <summary>
/// Gives the probability with which each row's arm was chosen: from a column, a number, an even split or counts.
/// </summary>
internal sealed class ProbabilityColumn
{
    // Its inverse weights a reward, and must stay within the limit on rewards.
    private const double MinProbability = 1 / Limits.Reward;

    // An arm's plays are this many standard errors from their expected number by chance less than once in a million logs.
    private const double UnevenStandardErrors = 5;

    private readonly Sheet _sheet;
    private readonly string? _given;

    private ProbabilityColumn(Sheet sheet, int? column, string? given)
    {
        _sheet = sheet;
        Column = column;
        _given = given;
    }

    /// <summary>Null where no column holds them.</summary>
    public int? Column { get; }

    /// <param name="sheet">The sheet.</param>
    /// <param name="isNeeded">False for totals, whose counts show how the plays were split.</param>
    public static ProbabilityColumn Find(Sheet sheet, bool isNeeded)
    {
        if (sheet.Options.Columns.Probability is not { } given)
        {
            return UsualNames.Probability.In(sheet) switch
            {
                [var only] => new ProbabilityColumn(sheet, only, null),
                [] when !isNeeded => new ProbabilityColumn(sheet, null, null),
                [] => throw UsualNames.Probability.None(
                    sheet, sheet.Columns, " If the arms were split evenly, as in an A/B test, give --probability even."),
                var several => throw UsualNames.Probability.Several(sheet, several),
            };
        }

        if (sheet.Find(given) >= 0 || !(IsEven(given) || CellText.IsNumber(given)))
            return new ProbabilityColumn(sheet, sheet.Require(given, "--probability"), null);
        return IsEven(given) || !double.IsNaN(Parse(NumberReadings.Of(given)))
            ? new ProbabilityColumn(sheet, null, given)
            : throw new BadInputException("--probability", "this is out of range. Give a number above 0 and at most 1.");
    }

    /// <summary>The current row's, or NaN if its cell holds none. It is 1 where there is no column.</summary>
    public double Read() => Column is { } column ? Parse(_sheet.Number(column)) : 1;

    /// <summary>Why <see cref="Read"/> gave NaN.</summary>
    public string Problem() => $"{Quoted.Name(_sheet[Column!.Value])} is not a probability above 0 and at most 1";

    public IEnumerable<ColumnRole> Roles() => ColumnRole.Of(_sheet, "probability", [Column]);

    /// <summary>The log with its probabilities, where no column held them.</summary>
    public PlayLog Complete(PlayLog log)
    {
        if (Column is not null)
            return log;
        if (_given is null)
        {
            _sheet.Notice("each arm's probability was taken to be its share of its period's plays.");
            return log with { Probabilities = SharesOfPeriods(log) };
        }

        var probabilities = new double[log.Rows];
        var isEven = IsEven(_given);
        var number = Parse(NumberReadings.Of(_given));
        for (var row = 0; row < log.Rows; row++)
        {
            var offered = log.Offers.IsEmpty ? null : log.Offers.Span[row];
            probabilities[row] = isEven ? 1.0 / (offered?.Length ?? log.Arms.Count) : number;
        }

        if (log.Offers.IsEmpty && log.Weights.IsEmpty)
            ReportUnevenSplit(log, probabilities[0]);
        return log with { Probabilities = probabilities };
    }

    private static bool IsEven(string given) => Spelling.Fold(given) == "even";

    // At most one reading of a cell lies in (0, 1], so a probability never needs the file's decimal mark.
    private static double Parse(NumberReadings number) => number switch
    {
        ( >= MinProbability and <= 1 and var point, _) => point,
        (_, >= MinProbability and <= 1 and var comma) => comma,
        _ => double.NaN,
    };

    private static double[] SharesOfPeriods(PlayLog log)
    {
        var plays = new double[log.Periods.Span[^1] + 1];
        for (var row = 0; row < log.Rows; row++)
            plays[log.Periods.Span[row]] += log.Counts.Span[row];
        return [.. Enumerable.Range(0, log.Rows).Select(row => log.Counts.Span[row] / plays[log.Periods.Span[row]])];
    }

    private void ReportUnevenSplit(PlayLog log, double probability)
    {
        var plays = new double[log.Arms.Count];
        for (var row = 0; row < log.Rows; row++)
            plays[log.Played.Span[row]] += log.Counts.IsEmpty ? 1 : log.Counts.Span[row];
        var all = plays.Sum();
        var (arm, furthest) = plays.Index().MaxBy(each => Math.Abs(each.Item - (all * probability)));
        if (Math.Abs(furthest - (all * probability)) > UnevenStandardErrors * Math.Sqrt(all * probability * (1 - probability)))
        {
            _sheet.Notice(Invariant($"--probability gives each arm {100 * probability:G3}% of the plays, ")
                + Invariant($"but {Quoted.Name(log.Arms[arm])} has {100 * furthest / all:G3}%. ")
                + "The estimates may be wrong: give the true probabilities in a column.");
        }
    }
}
