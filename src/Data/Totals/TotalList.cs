using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Collects the numbers of a sheet's totals, and turns rates, means and spreads into sums.</summary>
internal sealed class TotalList(Sheet sheet, TotalsLayout layout)
{
    private const double Percent = 100;
    private const double SmallestGroupedNumber = 1000;

    // Where this many successes are expected, fewer than one row in 1,000 has none.
    private const double SuccessesThatRuleOutZero = 7;

    // No ad is clicked this often, so such a rate is more likely a percentage.
    private const double SuspiciousClickRate = 0.3;

    private readonly List<Total> _totals = [];

    // Each total's reward, and then its spread. They have no value until the decimal mark is settled.
    private readonly NumberList _numbers = new(sheet);
    private bool _hasGroupedCounts;
    private int _rewardsWithoutPlays;

    public int Count => _totals.Count;

    private int RewardColumn => layout.Arms[0].Reward;

    /// <summary>A cell of the current row that cannot be used, and why.</summary>
    public (int Column, string Cause)? FindProblem()
    {
        foreach (var columns in layout.Arms)
        {
            var count = sheet.Number(columns.Count).Whole;
            if (!sheet.IsMissing(columns.Count) && count is not (>= 0 and <= Limits.Reward))
                return Problem(columns.Count, "is not a count of plays: a whole number from 0 to 1e12");
            if (!HasPlays(columns))
                continue;
            if (!sheet.IsMissing(columns.Reward) && !sheet.Number(columns.Reward).IsNumber)
                return Problem(columns.Reward, "is not a number");
            if (columns.Spread is { } spread && !sheet.IsMissing(spread) && !(sheet.Number(spread).Larger >= 0))
                return Problem(spread, "is not a number of 0 or more");
        }

        return null;

        (int, string) Problem(int column, string cause) => (column, $"{Quoted.Name(sheet[column])} {cause}");
    }

    public bool HasPlays(TotalColumns columns) =>
        sheet.Number(columns.Count).Whole > 0 || (layout.CountsFailures && sheet.Number(columns.Reward).Point > 0);

    /// <summary>Passes over a total of the current row that has no plays.</summary>
    public void Skip(TotalColumns columns)
    {
        if (sheet.Number(columns.Reward).Larger > 0)
            _rewardsWithoutPlays++;
    }

    /// <summary>Adds a total of the current row, in which <see cref="FindProblem"/> has found none.</summary>
    public void Add(TotalColumns columns, int row, int arm, double probability)
    {
        var count = sheet.Number(columns.Count);
        _hasGroupedCounts |= !count.Point.Equals(count.Comma) && count.Whole >= SmallestGroupedNumber;
        _totals.Add(new Total(row, arm, double.MaxNumber(0, count.Whole), 0, 0, probability));
        if (!_numbers.TryAdd(columns.Reward))
            _numbers.AddMissing();
        if (columns.Spread is not { } spread || !_numbers.TryAdd(spread, limit: double.MaxValue))
            _numbers.AddMissing();
    }

    /// <summary>The totals that have rewards, and whether each of their plays earned 0 or 1.</summary>
    public (List<Total> Totals, bool AreSuccesses) Finish()
    {
        var isMean = layout.RewardKind.IsAverage();
        var areCounts = !isMean && (layout.RewardKind == Meaning.Successes || _hasGroupedCounts);
        var numbers = _numbers.Finish(areCounts);
        var rewards = Enumerable.Range(0, Count).Select(index => numbers.Span[2 * index]).Where(double.IsFinite);
        if (!rewards.Any())
            throw sheet.Error("no row has both a count of plays and a reward. Check --count and --reward.");
        if (_rewardsWithoutPlays > 0)
            sheet.Notice($"left out {Numbers.Count(_rewardsWithoutPlays, "total")} with a reward and no plays.");

        var unit = isMean ? UnitOfMeans([.. rewards]) : 1;
        var totals = CollectionsMarshal.AsSpan(_totals);
        for (var index = 0; index < totals.Length; index++)
        {
            var reward = numbers.Span[2 * index] / unit;
            var count = totals[index].Count + (layout.CountsFailures ? double.MaxNumber(0, reward) : 0);
            var sum = isMean ? reward * count : reward;
            var squares = Squares(count, sum, spread: numbers.Span[(2 * index) + 1]);
            totals[index] = totals[index] with { Count = count, Sum = sum, Squares = squares };
        }

        FillOrDropMissing();
        return (_totals, AreSuccesses());
    }

    // 100 if they are percentages that are written without their sign.
    private double UnitOfMeans(List<double> means)
    {
        if (sheet.SampleOf(RewardColumn).HasPercentages)
            return 1;
        if (HeaderWords.IsPercent(sheet.Header[RewardColumn]))
            return Percent;
        if (layout.RewardKind != Meaning.Rate || means.Max() > Percent || means.Min() < 0)
            return 1;
        if (means.Max() > 1)
        {
            Notice("some rates are above 1, so all were read as percentages.");
            return Percent;
        }

        if (HeaderWords.Of(sheet.Header[RewardColumn]).Contains("ctr") && means.Average() > SuspiciousClickRate)
            Notice("0.5 was read as 50%. If the rates are percentages, add (%) to the header.");
        return 1;
    }

    // A standard deviation or a variance has the count less 1 as its divisor, as spreadsheets and databases give it.
    private double Squares(double count, double sum, double spread) => layout.SpreadKind switch
    {
        _ when count == 1 => sum * sum,
        Meaning.SumOfSquares => spread,
        Meaning.Variance => (spread * (count - 1)) + (sum * sum / count),
        _ => (spread * spread * (count - 1)) + (sum * sum / count),
    };

    // Ad exports leave a cell empty where there was no success. A total that is too large to have had none is left out.
    private void FillOrDropMissing()
    {
        if (!_totals.Exists(total => double.IsNaN(total.Sum)))
            return;
        var known = _totals.FindAll(total => !double.IsNaN(total.Sum));
        var rate = known.Sum(total => total.Sum) / known.Sum(total => total.Count);
        var mayBeZero = (layout.RewardKind is Meaning.Successes or Meaning.Rate) && !known.Exists(total => total.Sum == 0);
        var zeros = 0;
        foreach (ref var total in CollectionsMarshal.AsSpan(_totals))
        {
            if (mayBeZero && double.IsNaN(total.Sum) && rate * total.Count < SuccessesThatRuleOutZero)
            {
                total = total with { Sum = 0, Squares = 0 };
                zeros++;
            }
        }

        if (zeros > 0)
            Notice($"read {Numbers.Count(zeros, "empty cell")} as 0, since none holds a 0 and the counts are small.");
        if (_totals.RemoveAll(total => double.IsNaN(total.Sum)) is > 0 and var empty)
            Notice($"left out {Numbers.Count(empty, "total")} with no reward. An empty cell does not count as 0.");
    }

    private bool AreSuccesses()
    {
        var excess = _totals.Count(total => total.Sum > total.Count);
        var areWithinCounts = excess == 0 && _totals.TrueForAll(total => total.Sum >= 0);
        switch (layout.RewardKind)
        {
            case Meaning.Successes or Meaning.Outcome or Meaning.Plays when excess > 0:
                Notice($"it is larger than its count in {Numbers.Count(excess, "row")}. Check --count and --reward.");
                return false;
            case Meaning.Successes or Meaning.Outcome or Meaning.Rate:
                return areWithinCounts;
            case Meaning.Amount or Meaning.Mean when HeaderWords.Fold(sheet.Header[RewardColumn]) != "sum":
                return false;
            default:
                var areWhole = _totals.TrueForAll(total => double.IsInteger(total.Sum));
                if (layout.RewardKind == Meaning.Cost || (!areWhole && _totals.TrueForAll(total => Math.Abs(total.Sum) <= 1)))
                    Notice("each cell was read as the sum of its plays. If it is their mean, give it as --rate.");
                return areWithinCounts && areWhole && layout.RewardKind != Meaning.Cost && !layout.HasSpreads;
        }
    }

    private void Notice(string message) => sheet.ColumnNotice(RewardColumn, message);
}
