using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// The columns of a sheet that has several measures for each arm, named as in <c>control_visitors</c> and <c>Clicks (B)</c>.
/// </summary>
internal sealed class WideMeasures
{
    private readonly Sheet _sheet;
    private readonly List<MeasureColumn> _all;
    private readonly Dictionary<(string Arm, string Measure), int> _columns;

    private WideMeasures(Sheet sheet, List<MeasureColumn> all)
    {
        _sheet = sheet;
        _all = all;
        _columns = all.ToDictionary(each => (each.Arm, each.Measure), each => each.Column);
    }

    private ColumnNames Names => _sheet.Options.Columns;

    /// <summary>
    /// Null unless two arms or more share a measure, there is a second measure, and the user has named no other column for the
    /// rewards.
    /// </summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="columns">Its columns of numbers.</param>
    public static WideMeasures? Find(Sheet sheet, IReadOnlyList<int> columns)
    {
        // Measures that the user has named count as known.
        var names = sheet.Options.Columns;
        var given = new[] { names.Count, names.Reward, names.Rate }.OfType<string>().Select(MeasureColumn.Fold).ToHashSet();
        var known = columns.Select(column => MeasureColumn.ByMeasure(sheet, column, given)).OfType<MeasureColumn>().ToList();
        var arms = known.GroupBy(each => each.Measure).Where(group => group.Count() > 1).MaxBy(group => group.Count())
            ?.Select(each => each.Arm).ToHashSet();
        if (arms is null)
            return null;

        // Once the arms' names are known, they show the measures whose own names are not.
        var unknown = columns.Except(known.Select(each => each.Column))
            .Select(column => MeasureColumn.ByArm(sheet, column, arms));
        var measures = known.Where(each => arms.Contains(each.Arm))
            .Concat(unknown.OfType<MeasureColumn>())
            .GroupBy(each => each.Measure)
            .Where(group => group.Count() > 1 || IsPartOfTotal(group.First().Kind))
            .Where(group => group.DistinctBy(each => each.Arm).Count() == group.Count())
            .ToList();
        var inOrder = measures.SelectMany(group => group).OrderBy(each => each.Column).ToList();
        var reward = names.RewardOrRate is { } name ? sheet.Find(name) : -1;
        var hasOtherReward = reward >= 0 && !inOrder.Exists(each => each.Column == reward);
        return measures.Count < 2 || hasOtherReward ? null : new WideMeasures(sheet, inOrder);
    }

    /// <summary>Each arm's column of rewards, in the order of the columns.</summary>
    public List<(string Arm, int Column)> Rewards()
    {
        var reward = RewardOf();
        return [.. _all.Select(each => each.Arm).Distinct().Select(arm => (arm, ColumnOf(arm, reward)))];
    }

    /// <summary>The columns of the totals, or null if no measure counts plays.</summary>
    /// <exception cref="BadInputException">More than one measure may be the count or the reward.</exception>
    public TotalsLayout? Totals()
    {
        var reward = RewardOf();
        if (_sheet.MeansNone(Names.Count))
            return null;
        var failures = Names.Count is null && reward.Kind == Meaning.Successes ? Only(kind => kind == Meaning.Failures) : null;
        if ((CountOf(reward) ?? failures) is not { } count)
            return null;

        var kind = reward.Kind;
        if (_sheet.SampleOf(reward.Column).HasPercentages)
            kind = Meaning.Rate;
        else if (Names.Rate is not null && !kind.IsAverage())
            kind = Meaning.Mean;

        var spread = kind is Meaning.Successes ? null : Only(Meanings.IsSpread);
        var arms = Rewards().ConvertAll(each => new TotalColumns(
            each.Arm, ColumnOf(each.Arm, count), each.Column, spread is null ? null : ColumnOf(each.Arm, spread)));
        return new TotalsLayout(arms, kind) { SpreadKind = spread?.Kind ?? Meaning.Unknown, CountsFailures = count == failures };
    }

    // Such a measure is kept even if only one arm has it, so that the other arms' missing columns get an error.
    private static bool IsPartOfTotal(Meaning kind) => kind is Meaning.Plays or Meaning.Successes;

    private int ColumnOf(string arm, MeasureColumn like) =>
        _columns.TryGetValue((arm, like.Measure), out var column)
            ? column
            : throw _sheet.Error($"{Quoted.Name(arm)} has no numbers for {Quoted.Name(like.Written)}. Add them, or remove it.");

    private List<MeasureColumn> OneOfEach(Func<Meaning, bool> isOfKind) =>
        [.. _all.DistinctBy(each => each.Measure).Where(each => isOfKind(each.Kind))];

    private MeasureColumn? Only(Func<Meaning, bool> isOfKind) => OneOfEach(isOfKind) is [var only] ? only : null;

    // An option may name a measure, or one arm's column of it.
    private MeasureColumn Require(string name, string option)
    {
        var column = _sheet.Find(name);
        return _all.Find(each => each.Measure == MeasureColumn.Fold(name) || each.Column == column) ?? throw _sheet.Error(
            $"{option} names {Quoted.Name(name)}, which the arms have no columns for. "
            + $"Give one of: {Show(OneOfEach(_ => true))}.");
    }

    private MeasureColumn RewardOf()
    {
        if (Names.RewardOrRate is { } name)
            return Require(name, Names.RewardOption);
        var rest = OneOfEach(kind => !kind.IsCount() && !kind.IsSpread() && kind != Meaning.Failures);
        if (Names.Count is not null && !_sheet.MeansNone(Names.Count))
            rest.RemoveAll(each => each.Measure == Require(Names.Count, "--count").Measure);
        var hasCount = Names.Count is not null
            || _all.Exists(each => each.Kind.IsCount() || each.Kind == Meaning.Failures);
        if (hasCount && rest.Exists(each => each.Kind == Meaning.Successes))
            rest.RemoveAll(each => !each.Kind.IsReward());
        return rest is [var only] && (hasCount || only.Kind.IsAverage())
            ? only
            : throw _sheet.Error(
                $"each arm has several columns. Give --reward with one of: {Show(rest.Count > 0 ? rest : OneOfEach(_ => true))}"
                + $"{(hasCount ? "" : ", and --count with the one that counts plays, if any does")}.{ArmSearch.OrTable}");
    }

    private MeasureColumn? CountOf(MeasureColumn reward)
    {
        if (Names.Count is not null)
            return Require(Names.Count, "--count");
        var counts = OneOfEach(kind => kind == Meaning.Plays) is { Count: > 0 } clear ? clear : OneOfEach(Meanings.IsCount);
        counts.RemoveAll(each => each.Measure == reward.Measure);
        if (counts.Count > 1)
            throw _sheet.Error($"more than one measure may count the plays. Give --count with one of: {Show(counts)}.");
        var rewards = _sheet.SampleOf(reward.Column);
        var mayBeMeans = reward.Kind is Meaning.Cost or Meaning.Unknown || (reward.Kind == Meaning.Value && !rewards.IsWhole);
        if (counts is [var count] && Names.Rate is null && mayBeMeans && !rewards.HasPercentages)
        {
            var counted = $"--count {Quoted.Argument(count.Written)}";
            throw _sheet.Error(
                $"each arm has a count of plays. If '{reward.Written}' is their sum, give {counted}; if it is their mean, "
                + $"--rate {Quoted.Argument(reward.Written)}.{ArmSearch.OrTable}");
        }

        return counts.FirstOrDefault();
    }

    private static string Show(IEnumerable<MeasureColumn> measures) => Quoted.List(measures.Select(each => each.Written));
}
