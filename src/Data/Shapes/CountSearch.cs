using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds out whether the rows of a sheet that names an arm in each are totals or single plays.</summary>
/// <param name="sheet">The sheet.</param>
/// <param name="arms">What its first rows show.</param>
/// <param name="arm">The column of arms.</param>
/// <param name="reward">The column of rewards.</param>
/// <param name="measures">The columns of numbers that have no other role.</param>
internal sealed class CountSearch(Sheet sheet, ArmSearch arms, int arm, int reward, IReadOnlyList<int> measures)
{
    // A few rows may have more successes than plays, where they are credited to another day.
    private const double MinShareWithinCount = 0.9;

    private readonly ColumnNames _names = sheet.Options.Columns;
    private readonly Meaning _kind =
        sheet.SampleOf(reward).HasPercentages ? Meaning.Rate : sheet.MeaningOf(reward);
    private readonly ColumnSample _rewards = sheet.SampleOf(reward);

    /// <summary>The columns that are named like counts of plays, and hold whole numbers. Clear names take priority.</summary>
    private List<int> Named =>
        WholeNumbersOf(Meaning.Plays) is { Count: > 0 } clear ? clear : WholeNumbersOf(Meaning.PossiblyPlays);

    /// <summary>Columns that may count plays although <see cref="Find"/> found no totals. They get a notice.</summary>
    public List<int> PossibleCounts =>
        Named.Count > 0 || _kind is Meaning.Cost || !_rewards.IsWhole ? Named : NeverBelowRewards();

    // Each row is one arm's, at a time that others share.
    private bool IsPeriodic => arms.IsKey(arm) || (arms.TimesRepeat && !arms.HasRowIds && !_rewards.IsBinary);

    // Each row counts the plays of an arm that earned 0, or 1.
    private bool IsFrequencyTable =>
        _rewards is { IsBinary: true, Distinct.Count: 2 }
        && _kind is Meaning.Outcome or Meaning.Value or Meaning.Unknown
        && !arms.IsKey(arm)
        && arms.IsKey(arm, reward);

    /// <summary>The columns of the totals, or null if each row is a play.</summary>
    /// <exception cref="BadInputException">The rows may be either.</exception>
    public TotalsLayout? Find()
    {
        if (sheet.MeansNone(_names.Count))
            return null;
        if (_names.Count is not null)
            return Layout(sheet.Require(_names.Count, "--count"));

        var counts = Named;
        if (counts.Count == 0)
            return FindWithoutCount();
        if (_names.Rate is null && !counts.Any(AreTotals))
            return null;
        return counts is [var count]
            ? Layout(count)
            : throw sheet.Error(
                $"more than one column may count the plays. Give --count with one of: {sheet.Quote(counts)}. "
                + "If each row is one play, give --count none.");
    }

    private List<int> WholeNumbersOf(Meaning meaning) =>
        [.. measures.Where(column => sheet.MeaningOf(column) == meaning && sheet.SampleOf(column).IsWhole)];

    private TotalsLayout? FindWithoutCount()
    {
        if (_kind != Meaning.Successes || _rewards.IsBinary)
            return null;
        if (WholeNumbersOf(Meaning.Failures) is [var failures])
            return Layout(failures) with { CountsFailures = true };

        return NeverBelowRewards() is [_, ..] larger
            ? throw sheet.Error(
                $"{sheet.Quote(reward)} may be the total of many plays. If a column counts them, give --count with one of: "
                + $"{sheet.Quote(larger)}. If each row is one play, give --count none.")
            : null;
    }

    // Columns of whole numbers that are never below the rewards, as a count of plays is never below their successes.
    private List<int> NeverBelowRewards() => !IsPeriodic || _rewards.IsBinary
        ? []
        : [.. measures.Where(column => sheet.SampleOf(column).IsWhole && IsWithin(column, share: 1)
            && sheet.MeaningOf(column) is Meaning.Unknown or Meaning.Successes)];

    private bool AreTotals(int count)
    {
        if (sheet.SampleOf(count).Numbers.All(value => value == 1))
            return false;
        if (IsFrequencyTable)
            return true;

        var isClear = sheet.MeaningOf(count) == Meaning.Plays;
        var isLikely = IsPeriodic || (isClear && !arms.HasRowIds);
        var fits = IsWithin(count, MinShareWithinCount);
        var mayBeSuccesses = _kind == Meaning.Outcome || HeaderWords.Fold(sheet.Header[reward]) is "reward" or "rewards";
        return _kind switch
        {
            Meaning.Rate or Meaning.Mean or Meaning.Amount => isLikely,
            Meaning.Successes when fits => IsPeriodic || isClear || !(arms.HasRowIds || _rewards.IsBinary),
            Meaning.Cost => false,
            _ when !isLikely || (_rewards.IsBinary && !arms.IsKey(arm)) => false,
            _ when fits && _rewards.IsWhole && mayBeSuccesses => true,
            _ => throw AmbiguousCount(count),
        };
    }

    private bool IsWithin(int count, double share)
    {
        var rows = _rewards.Values.Zip(sheet.SampleOf(count).Values).ToList();
        rows.RemoveAll(row => double.IsNaN(row.First) || !(row.Second >= 0));
        return rows.Count > 0 && rows.Count(row => row.First >= 0 && row.First <= row.Second) >= share * rows.Count;
    }

    private TotalsLayout Layout(int count)
    {
        var spreads = measures.Where(column => sheet.MeaningOf(column).IsSpread()).ToList();
        var spread = spreads is [var only] && IsSpreadOfReward(only) ? only : (int?)null;
        var kind = _names.Rate is not null && !_kind.IsAverage() ? Meaning.Mean : _kind;
        return new TotalsLayout([new TotalColumns(Arm: null, count, reward, spread)], IsFrequencyTable ? Meaning.Rate : kind)
        {
            ArmColumn = arm,
            SpreadKind = spread is { } column ? sheet.MeaningOf(column) : Meaning.Unknown,
        };
    }

    // "revenue_sd" is not the spread of clicks.
    private bool IsSpreadOfReward(int spread)
    {
        var words = HeaderWords.Of(sheet.Header[spread]);
        return (HeaderWords.ExactMeaning(words).IsSpread() && _kind is not (Meaning.Successes or Meaning.Rate))
            || words.Except(["sum"]).Intersect(HeaderWords.Of(sheet.Header[reward])).Any();
    }

    private BadInputException AmbiguousCount(int count)
    {
        var counted = $"--count {Quoted.Argument(sheet.Header[count])}";
        return sheet.Error(
            $"column {sheet.Quote(count)} may count plays. If {sheet.Quote(reward)} is their sum, give {counted}; if it is their "
            + $"mean, {counted} --rate {Quoted.Argument(sheet.Header[reward])}; if each row is one play, --count none.");
    }
}
