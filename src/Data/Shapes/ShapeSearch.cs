using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds a sheet's shape from its header and first rows, and hands it to the reader of that shape.</summary>
internal sealed class ShapeSearch(Sheet sheet)
{
    private readonly ColumnNames _names = sheet.Options.Columns;
    private readonly ArmSearch _arms = new(sheet);

    /// <summary>Reads the sheet to its end.</summary>
    /// <exception cref="BadInputException">It is wrong, can be read in two ways, or has a shape unfit for its use.</exception>
    public DataFile Read()
    {
        if (_names is { Reward: not null, Rate: not null })
            throw new BadInputException("--rate", "it takes the place of --reward. Give one of the two.");
        if (sheet.MeansNone(_names.Arm))
            return ReadTable(TableLayout.OfPlainColumns(sheet));
        if (_names.Arm is not null)
            return ReadRows(sheet.Require(_names.Arm, "--arm"));

        if (TableLayout.OfRewardColumns(sheet) is { } named)
            return ReadTable(named);
        if (RewardObjects.Find(sheet) is { } objects)
            return RewardObjects.Read(RequireTableUse(), objects);
        if (!IsPlainlyLong() && WideMeasures.Find(sheet, _arms.Measures) is { } wide)
        {
            return wide.Totals() is { } totals
                ? ReadTotals(totals)
                : ReadTable(TableLayout.OfColumns(sheet, wide.Rewards()));
        }

        return _arms.LikelyColumn is not null || _names.NamesRowColumns || HasLogColumns()
            ? ReadRows(_arms.Choose())
            : ReadTable(TableLayout.OfPlainColumns(sheet));
    }

    // A log may have pairs of other columns, such as views_7d and clicks_7d.
    private bool IsPlainlyLong() =>
        (_arms.UsualColumn is { } arm && sheet.SampleOf(arm).IsText)
        || (UsualNames.Reward.All(sheet).Count > 0 && _arms.LikelyColumn is not null);

    private bool HasLogColumns() =>
        sheet.Options.Use == DataUse.Evaluate && UsualNames.Arm.All(sheet).Count + UsualNames.Probability.All(sheet).Count > 0;

    private Sheet RequireTableUse() => sheet.Options.Use != DataUse.Evaluate
        ? sheet
        : throw sheet.Error(
            "this looks like a table with a column for each arm, and evaluate needs a row for each play. Give it to replay; "
            + "or, if it is a log, give --arm with the column that names the arms.");

    private DataFile ReadTable(TableLayout layout) => new TableFile(RequireTableUse(), layout).Read();

    private DataFile ReadTotals(TotalsLayout layout) => new TotalsFile(sheet, layout).Read();

    private DataFile ReadRows(int arm)
    {
        int?[] given = [Column(_names.Probability), Column(_names.Weight), Column(_names.Count)];
        var measures = _arms.Measures
            .Except([arm, .. given.OfType<int>(), .. UsualNames.Probability.All(sheet), .. UsualNames.Weight.All(sheet)])
            .ToList();
        var reward = _names.RewardOrRate is { } name
            ? sheet.Require(name, _names.RewardOption)
            : RewardSearch.Choose(sheet, measures);
        int[] roles = [arm, reward, .. given.OfType<int>()];
        if (roles.Distinct().Count() < roles.Length)
            throw sheet.Error("one column is given two roles. Check --arm, --reward, --count, --weight and --probability.");

        var counts = new CountSearch(sheet, _arms, arm, reward, [.. measures.Except([reward])]);
        if (counts.Find() is not { } totals)
        {
            var columns = new LogColumns(arm, reward, _names.Count is null ? counts.PossibleCounts : []);
            return new LogFile(sheet, columns).Read();
        }

        // Totals seldom come with one measure alone, so a usual name does not settle which is meant.
        var candidates = RewardSearch.Candidates(sheet, measures).Union([reward]).ToList();
        var isChosen = _names.RewardOrRate is not null || HeaderWords.Fold(sheet.Header[reward]) == "reward";
        return candidates.Count > 1 && !isChosen ? throw UsualNames.Reward.Several(sheet, candidates) : ReadTotals(totals);
    }

    private int? Column(string? name) => name is not null && sheet.Find(name) is >= 0 and var column ? column : null;
}
