using System.Globalization;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Finds out from a sheet's first rows whether a column names an arm in each row, and which.</summary>
internal sealed class ArmSearch
{
    /// <summary>Ends a message that may have mistaken a table for something else.</summary>
    public const string OrTable = " If each column of numbers is an arm, give --arm none.";

    /// <summary>A time that stands in this many rows on average is shared by several arms.</summary>
    public const double MinRowsPerTime = 1.5;

    // In fewer rows, whole numbers may differ within each time by chance.
    private const int RowsThatShowNumberedArms = 12;

    private const int MaxArmsNamedLikeGroups = 20;

    // "Mon" is the shortest name of a day.
    private const int MinDayNameLength = 3;

    // Unlike the usual names, these often head an arm or a remark in a table, so they need more evidence.
    private static readonly HashSet<string> LikelyNames = HeaderWords.Set(
        "version group testgroup abgroup experimentgroup treatmentgroup bucket condition variant variation ad adset adgroup "
        + "campaign creative banner subjectline landingpage page offer message channel node host region endpoint backend "
        + "model algorithm strategy variable");

    private static readonly string[] GroupNames = ["control", "treatment", "variant", "variation", "baseline", "challenger"];

    private readonly Sheet _sheet;
    private readonly string[]? _times;
    private readonly List<int> _others;
    private readonly bool _hasCounts;
    private readonly bool _measuresDiffer;

    public ArmSearch(Sheet sheet)
    {
        _sheet = sheet;
        var times = TimeHeaders.FindBeside(sheet, []).Columns.Select(time => time.Index).ToList();
        if (times.Count > 0)
            _times = [.. sheet.Sample.Select(row => string.Join('\n', times.Select(column => row[column])))];
        TimesRepeat = _times is not null && _times.Distinct().Count() * MinRowsPerTime <= _times.Length;

        _others = [.. sheet.Columns.Except(times).Except(ContextColumns.Chosen(sheet) ?? [])];
        _others.RemoveAll(column => sheet.Header[column] == "" || TimeHeaders.IsName(sheet.Header[column]));
        Measures = [.. _others.Where(column => sheet.SampleOf(column).IsNumeric && !HeaderWords.IsId(sheet.Header[column]))];
        HasRowIds = _others.Exists(HoldsRowIds);
        _hasCounts = Measures.Any(column => sheet.MeaningOf(column) == Meaning.Plays);
        _measuresDiffer = MeasuresDiffer(Measures);
    }

    /// <summary>The columns of numbers, other than the times, the ids and the context.</summary>
    public IReadOnlyList<int> Measures { get; }

    public bool TimesRepeat { get; }

    /// <summary>Whether a column has an id of its own for nearly every row, as a log has for its users.</summary>
    public bool HasRowIds { get; }

    /// <summary>A column with a usual name for the arm, which holds words, or whole numbers beside rewards.</summary>
    public int? UsualColumn => UsualNames.Arm.All(_sheet)
        .Where(column => !_sheet.SampleOf(column).IsNumeric || UsualNames.Reward.All(_sheet).Count > 0)
        .Concat(_sheet.Columns.Where(IsRepeatedId))
        .Where(column => !_sheet.SampleOf(column).Mostly(cell => Math.Abs(NumberReadings.Of(cell).Point % 1) > 0))
        .Cast<int?>()
        .FirstOrDefault();

    /// <summary>A column which shows that the sheet is not a wide table, or null if it may be one.</summary>
    public int? LikelyColumn => UsualColumn ?? _others.Where(NamesArms).Cast<int?>().FirstOrDefault();

    /// <summary>Whether these columns and the time together identify a row, as in a long table.</summary>
    public bool IsKey(params int[] columns)
    {
        string Values(string[] row) => string.Join('\n', columns.Select(column => row[column]));
        var rows = _sheet.Sample.Select((row, index) => (_times?[index], Values(row)));
        return (_times is null || TimesRepeat) && rows.Distinct().Count() == _sheet.Sample.Count;
    }

    /// <summary>The column of arms.</summary>
    /// <exception cref="BadInputException">There is none, or more than one may be.</exception>
    public int Choose()
    {
        var usual = UsualNames.Arm.In(_sheet);
        if (usual.Count > 0)
            return usual is [var named] ? named : throw UsualNames.Arm.Several(_sheet, usual);

        var candidates = _others.FindAll(column => IsLabel(column) || IsRepeatedId(column) || NamesArms(column));
        var varying = candidates.FindAll(column => _sheet.SampleOf(column).Distinct.Count > 1);
        var keys = varying.FindAll(column => IsKey(column) && (HasLikelyName(column) || TimesRepeat));
        var namedKeys = keys.FindAll(column => HasLikelyName(column) && _sheet.SampleOf(column).IsText);

        // A column that is constant so far may be the arm of a file that is sorted by it.
        var possible = _sheet.IsSampleAllRows && varying.Count > 0
            ? varying
            : candidates.FindAll(column => varying.Contains(column) || HasLikelyName(column) || !varying.Any(HasLikelyName));
        return (candidates.FindAll(HasGroupNames), namedKeys, keys, possible) switch
        {
            ([var only], _, _, _) => only,
            (_, [var only], _, _) => only,
            (_, _, [var only], _) when HasLikelyName(only) || possible.Count == 1 => only,
            (_, _, _, [var only]) when HasLikelyName(only) || IsRepeatedId(only) => only,
            (_, _, _, [var only]) when IsLabel(only) && !HasOtherNumberedColumn(only) => only,
            (_, _, _, { Count: > 1 }) => throw UsualNames.Arm.Several(_sheet, possible, OrTable),
            _ => throw UsualNames.Arm.None(_sheet, candidates.Union(_sheet.Columns), OrTable),
        };
    }

    private static bool IsCalendarWord(string cell) =>
        DateTime.TryParseExact(cell, ["MMM", "MMMM"], CultureInfo.InvariantCulture, DateTimeStyles.None, out _)
        || (cell.Length >= MinDayNameLength
            && Enum.GetNames<DayOfWeek>().Any(day => day.StartsWith(cell, StringComparison.OrdinalIgnoreCase)));

    private bool IsRepeatedId(int column) =>
        _sheet.Header[column].ToUpperInvariant() is "ARM" or [.., '_' or ' ', 'I', 'D']
        && _sheet.SampleOf(column) is { IsNumeric: true, Repeats: true };

    private bool HasLikelyName(int column) =>
        HeaderWords.Of(HeaderWords.WithoutUnit(_sheet.Header[column])) is var words
        && LikelyNames.Contains(string.Concat(words is [.. var first, "name" or "id" or "key" or "label"] ? first : words));

    // Its values are such as "control", or A and B.
    private bool HasGroupNames(int column)
    {
        var names = _sheet.SampleOf(column).Distinct.Select(Spelling.Fold).ToList();
        return names.Count <= MaxArmsNamedLikeGroups
            && (names.Any(name => GroupNames.Any(group => name.StartsWith(group, StringComparison.Ordinal)))
                || (names.Contains("a") && names.Contains("b") && names.All(name => name.Length <= 1)));
    }

    private bool IsLabel(int column) => _sheet.SampleOf(column) is { IsText: true } sample
        && (sample.Repeats || HasLikelyName(column) || HasGroupNames(column) || (_hasCounts && IsKey(column)))
        && !sample.Mostly(IsCalendarWord);

    private bool HoldsRowIds(int column) =>
        (HeaderWords.IsId(_sheet.Header[column]) || HeaderWords.Fold(_sheet.Header[column]) is "user" or "visitor")
        && !HasLikelyName(column)
        && !_sheet.SampleOf(column).Repeats;

    // Beside a column of words, one of numbered arms would be as good a guess.
    private bool HasOtherNumberedColumn(int column) =>
        Measures.Count(other => other != column && _sheet.MeaningOf(other) == Meaning.Unknown
            && !UsualNames.Probability.All(_sheet).Contains(other)) > (Measures.Count > 1 ? 0 : 1);

    private bool NamesArms(int column)
    {
        var sample = _sheet.SampleOf(column);
        if (sample.IsNumeric)
            return sample.Repeats && sample.IsWhole && NumbersArms(column);
        if (!IsLabel(column))
            return false;
        if (Measures.Count == 1 || _measuresDiffer || HasRowIds || (TimesRepeat && IsKey(column)))
            return true;

        // A remark on a table's rows, such as the version that was live, changes seldom.
        var changes = sample.Cells.Zip(sample.Cells.Skip(1)).Count(pair => pair.First != pair.Second);
        return (HasLikelyName(column) || HasGroupNames(column))
            && (_times is null || TimesRepeat || changes > 2 * sample.Distinct.Count);
    }

    private bool NumbersArms(int column)
    {
        var others = Measures.Where(other => other != column);
        if (!others.Any() || HeaderWords.MentionsTime(_sheet.Header[column]))
            return false;
        var isKey = TimesRepeat && IsKey(column);
        if (HasLikelyName(column))
            return isKey || MeasuresDiffer(others);

        // A column of a few whole numbers stands out if every other column is a named measure with many values.
        var isOddOneOut = _sheet.SampleOf(column) is { IsBinary: false, Distinct.Count: <= MaxArmsNamedLikeGroups }
            && !HeaderWords.MeasureWords(_sheet.Header[column]).Any()
            && others.All(other => HeaderWords.MeasureWords(_sheet.Header[other]).Any() && !_sheet.SampleOf(other).Repeats);
        return (isKey || isOddOneOut) && _sheet.Sample.Count >= RowsThatShowNumberedArms;
    }

    // A table's arms all measure one thing, so their names mention no measure, or all the same one.
    private bool MeasuresDiffer(IEnumerable<int> columns)
    {
        var headers = columns.Select(column => _sheet.Header[column]).ToList();
        var words = headers.ConvertAll(header => HeaderWords.MeasureWords(header).ToList());
        if (headers.Count > 1 && words[0].Any(word => words.All(each => each.Contains(word))))
            return false;
        return 2 * words.Count(each => each.Count > 0) > headers.Count
            || headers.Any(header => HeaderWords.ExactMeaning(HeaderWords.Of(header)) != Meaning.Unknown && header.Length > 1);
    }
}
