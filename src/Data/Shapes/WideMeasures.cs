using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// The columns of a sheet that has several measures for each arm, named as in <c>control_visitors</c> and <c>Clicks (B)</c>.
/// </summary>
internal sealed class WideMeasures
{
    private const int MaxWordsInMeasure = 4;

    // Words that part a measure from an arm's name, or give its unit.
    private static readonly char[] Marks = [' ', '_', '-', '.', ':', '/', '|', ',', '(', ')', '[', ']', '%', '#'];

    private readonly Sheet _sheet;
    private readonly List<Part> _parts;
    private readonly Dictionary<(string Arm, string Measure), int> _columns;

    private WideMeasures(Sheet sheet, List<Part> parts)
    {
        _sheet = sheet;
        _parts = parts;
        _columns = parts.ToDictionary(part => (part.Arm, part.Measure), part => part.Column);
    }

    /// <summary>
    /// Null unless two arms or more share a measure, there is a second measure, and the user has named no other column for the
    /// rewards.
    /// </summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="columns">Its columns of numbers.</param>
    /// <param name="names">Measures that the user has named count as known.</param>
    public static WideMeasures? Find(Sheet sheet, IReadOnlyList<int> columns, ColumnNames names)
    {
        var given = new[] { names.Count, names.Reward, names.Rate }.OfType<string>().Select(Fold).ToHashSet();
        var known = columns.Select(column => Split(sheet, column, given)).OfType<Part>().ToList();
        var arms = known.GroupBy(part => part.Measure).Where(group => group.Count() > 1).MaxBy(group => group.Count())
            ?.Select(part => part.Arm).ToHashSet();
        if (arms is null)
            return null;

        // Once the arms' names are known, they show the measures whose own names are not.
        var unknown = columns.Except(known.Select(part => part.Column)).Select(column => SplitByArm(sheet, column, arms));
        var parts = known.Where(part => arms.Contains(part.Arm))
            .Concat(unknown.OfType<Part>())
            .GroupBy(part => part.Measure)
            .Where(group => group.Count() > 1 || IsPartOfTotal(group.First().Kind))
            .Where(group => group.DistinctBy(part => part.Arm).Count() == group.Count())
            .ToList();
        var inOrder = parts.SelectMany(group => group).OrderBy(part => part.Column).ToList();
        var reward = (names.Rate ?? names.Reward) is { } name ? sheet.Find(name) : -1;
        var hasOtherReward = reward >= 0 && !inOrder.Exists(part => part.Column == reward);
        return parts.Count < 2 || hasOtherReward ? null : new WideMeasures(sheet, inOrder);
    }

    /// <summary>Each arm's column of rewards, in the order of the columns.</summary>
    public List<(string Arm, int Column)> Rewards(ColumnNames names)
    {
        var reward = RewardOf(names);
        return [.. _parts.Select(part => part.Arm).Distinct().Select(arm => (arm, ColumnOf(arm, reward)))];
    }

    /// <summary>The columns of the totals, or null if no measure counts plays.</summary>
    /// <exception cref="BadInputException">More than one measure may be the count or the reward.</exception>
    public TotalsLayout? Totals(ColumnNames names)
    {
        var reward = RewardOf(names);
        if (_sheet.MeansNone(names.Count))
            return null;
        var failures = names.Count is null && reward.Kind == Meaning.Successes ? Only(kind => kind == Meaning.Failures) : null;
        if ((CountOf(names, reward) ?? failures) is not { } count)
            return null;

        var kind = _sheet.SampleOf(reward.Column).HasPercentages ? Meaning.Rate
            : names.Rate is not null && !HeaderWords.IsAverage(reward.Kind) ? Meaning.Mean
            : reward.Kind;
        var spread = kind is Meaning.Successes ? null : Only(HeaderWords.IsSpread);
        var arms = Rewards(names).ConvertAll(each => new TotalColumns(
            each.Arm, ColumnOf(each.Arm, count), each.Column, spread is null ? null : ColumnOf(each.Arm, spread)));
        return new TotalsLayout(arms, kind) { SpreadKind = spread?.Kind ?? Meaning.Unknown, CountsFailures = count == failures };
    }

    // Even where only one arm has such a measure, the others' lack of it is to be reported.
    private static bool IsPartOfTotal(Meaning kind) => kind is Meaning.Plays or Meaning.Successes;

    private static string Fold(string text) => string.Concat(HeaderWords.Of(text));

    // The longest run of first or last words that names a measure, if it leaves some to name an arm.
    private static Part? Split(Sheet sheet, int column, HashSet<string> given)
    {
        return SplitWords(sheet.Header[column]) ?? SplitWords(HeaderWords.WithoutUnit(sheet.Header[column]));

        Part? SplitWords(string header)
        {
            var ranges = HeaderWords.Ranges(header);
            var words = HeaderWords.Of(header);
            if (HeaderWords.Exactly(words) != Meaning.Unknown)
                return null;
            for (var length = Math.Min(MaxWordsInMeasure, words.Count - 1); length > 0; length--)
            {
                var atEnd = header[ranges[^length].Start..];
                var atStart = header[..ranges[length - 1].End];
                if ((Make(atEnd, header[..^atEnd.Length]) ?? Make(atStart, header[atStart.Length..])) is { } part)
                    return part;
            }

            return null;
        }

        Part? Make(string measure, string arm) =>
            HeaderWords.Exactly(HeaderWords.Of(measure)) is var kind && (kind != Meaning.Unknown || given.Contains(Fold(measure)))
                ? new Part(column, Trim(arm), measure.Trim(Marks), kind)
                : null;
    }

    private static Part? SplitByArm(Sheet sheet, int column, HashSet<string> arms)
    {
        var header = sheet.Header[column];
        var ranges = HeaderWords.Ranges(header);
        var splits = ranges.Skip(1).SelectMany(word => new[]
        {
            (Arm: Trim(header[..word.Start]), Measure: header[word.Start..]),
            (Arm: Trim(header[word.Start..]), Measure: header[..word.Start]),
        });
        return splits.Where(split => arms.Contains(split.Arm))
            .Select(split => new Part(column, split.Arm, split.Measure.Trim(Marks), HeaderWords.MeaningOf(split.Measure)))
            .FirstOrDefault();
    }

    private static string Trim(string arm)
    {
        var name = arm.Trim(Marks);
        return name.Contains('(') && !name.Contains(')') ? $"{name})" : name;
    }

    private int ColumnOf(string arm, Part like) =>
        _columns.TryGetValue((arm, like.Measure), out var column)
            ? column
            : throw _sheet.Error($"{Quoted.Name(arm)} has no numbers for {Quoted.Name(like.Written)}. Add them, or remove it.");

    private List<Part> OneOfEach(Func<Meaning, bool> isOfKind) =>
        [.. _parts.DistinctBy(part => part.Measure).Where(part => isOfKind(part.Kind))];

    private Part? Only(Func<Meaning, bool> isOfKind) => OneOfEach(isOfKind) is [var only] ? only : null;

    // An option may name a measure, or one arm's column of it.
    private Part Require(string name, string option)
    {
        var column = _sheet.Find(name);
        return _parts.Find(part => part.Measure == Fold(name) || part.Column == column) ?? throw _sheet.Error(
            $"{option} names {Quoted.Name(name)}, which is no measure of the arms. Give one of: {Show(OneOfEach(_ => true))}.");
    }

    private Part RewardOf(ColumnNames names)
    {
        if ((names.Rate ?? names.Reward) is { } name)
            return Require(name, names.Rate is null ? "--reward" : "--rate");
        var rest = OneOfEach(kind => !HeaderWords.IsCount(kind) && !HeaderWords.IsSpread(kind) && kind != Meaning.Failures);
        if (names.Count is not null && !_sheet.MeansNone(names.Count))
            rest.RemoveAll(part => part.Measure == Require(names.Count, "--count").Measure);
        var hasCount = names.Count is not null
            || _parts.Exists(part => HeaderWords.IsCount(part.Kind) || part.Kind == Meaning.Failures);
        if (hasCount && rest.Exists(part => part.Kind == Meaning.Successes))
            rest.RemoveAll(part => !HeaderWords.IsReward(part.Kind));
        return rest is [var only] && (hasCount || HeaderWords.IsAverage(only.Kind))
            ? only
            : throw _sheet.Error(
                $"each arm has several columns. Give --reward with one of: {Show(rest.Count > 0 ? rest : OneOfEach(_ => true))}"
                + $"{(hasCount ? "" : ", and --count with the one that counts plays, if any does")}.{ArmSearch.OrTable}");
    }

    private Part? CountOf(ColumnNames names, Part reward)
    {
        if (names.Count is not null)
            return Require(names.Count, "--count");
        var counts = OneOfEach(kind => kind == Meaning.Plays) is { Count: > 0 } clear ? clear : OneOfEach(HeaderWords.IsCount);
        counts.RemoveAll(part => part.Measure == reward.Measure);
        if (counts.Count > 1)
            throw _sheet.Error($"more than one measure may count the plays. Give --count with one of: {Show(counts)}.");
        var rewards = _sheet.SampleOf(reward.Column);
        var mayBeMeans = reward.Kind is Meaning.Cost or Meaning.Unknown || (reward.Kind == Meaning.Value && !rewards.IsWhole);
        if (counts is [var count] && names.Rate is null && mayBeMeans && !rewards.HasPercentages)
        {
            var counted = $"--count {Quoted.Argument(count.Written)}";
            throw _sheet.Error(
                $"each arm has a count of plays. If '{reward.Written}' is their sum, give {counted}; if it is their mean, "
                + $"--rate {Quoted.Argument(reward.Written)}.{ArmSearch.OrTable}");
        }

        return counts.FirstOrDefault();
    }

    private static string Show(IEnumerable<Part> measures) => Quoted.List(measures.Select(part => part.Written));

    /// <summary>A column, as the arm and the measure that its header names.</summary>
    private sealed record Part(int Column, string Arm, string Written, Meaning Kind)
    {
        public string Measure { get; } = Fold(Written);
    }
}
