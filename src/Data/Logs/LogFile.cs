using System.Buffers;
using System.Runtime.InteropServices;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Reads a sheet with an arm and a reward in each row. It is a long table if the arms share their times, and otherwise a log.
/// </summary>
internal sealed class LogFile
{
    private const int BytesPerRow = 40;

    private readonly Sheet _sheet;
    private readonly LogColumns _columns;
    private readonly ReadOptions _options;
    private readonly Action<string> _notice;
    private readonly ArmNames _arms;
    private readonly BadRows _badRows;
    private readonly ArrayBufferWriter<int> _played = new();
    private readonly ArrayBufferWriter<double> _chances = new();
    private readonly NumberList _rewards;
    private readonly Timeline _timeline;
    private readonly WeightColumn _weights;
    private readonly SubsetColumns _subsets;
    private readonly ProbabilityColumn? _probabilities;
    private readonly OfferColumn? _offers;
    private readonly WindowColumn? _windows;
    private readonly SlotColumn? _slots;
    private readonly ContextColumns? _contexts;

    public LogFile(Sheet sheet, LogColumns columns, ReadOptions options, Action<string> notice)
    {
        _sheet = sheet;
        _columns = columns;
        _options = options;
        _notice = notice;
        _arms = new ArmNames(sheet, columns.Arm);
        _badRows = new BadRows(sheet, options.SkipsBadRows);
        _rewards = new NumberList(sheet, options.Dialect.DecimalMark);
        _weights = new WeightColumn(sheet, columns, options, notice);
        if (options.Use == DataUse.Evaluate)
            _probabilities = ProbabilityColumn.Find(sheet, options.Columns, isNeeded: true);

        int[] used = [columns.Arm, columns.Reward, _probabilities?.Column ?? -1, _weights.Column ?? -1];
        var others = sheet.Columns.Except(used).ToList();
        _timeline = TimeHeaders.FindBeside(sheet, used, options.Dialect);
        _windows = WindowColumn.Find(sheet, others);
        _slots = SlotColumn.Find(sheet, others);
        _contexts = ContextColumns.Find(sheet, options, others, takesAll: false);
        _subsets = new SubsetColumns(sheet, [.. used, .. _contexts?.Columns ?? []], DataShape.Log, notice);
        if (_probabilities is not null && sheet.Find("offered") is >= 0 and var offered)
            _offers = new OfferColumn(sheet, offered, _arms.GetOrAdd);
        sheet.Enforce(new RowLimit(1, BytesPerRow + (_contexts?.BytesPerRow ?? 0), options.Memory));
    }

    private bool NeedsTable => _options.Use is DataUse.Replay or DataUse.Table;

    // A bandit's log records what was chosen, so it is no table even where several choices share a time.
    private bool MayBeLongTable => NeedsTable
        || (_options.Use == DataUse.Fit && _weights.Column is null && UsualNames.Probability.All(_sheet).Count == 0);

    public DataFile Read()
    {
        while (_sheet.Read())
            AddRow();
        var plays = new PlayLog(_arms.Names, Written(_played), _rewards.Finish(), Written(_chances));
        _badRows.Report(_notice);
        if (!plays.Rewards.Span.ContainsAnyExcept(double.NaN))
            throw _sheet.Error($"no row has a reward in column {_sheet.Quote(_columns.Reward)}. Check --reward.");
        _arms.ReportSuspiciousNames(_notice);

        var table = MayBeLongTable ? new LongTable(_sheet, _columns, _timeline, _options) : null;
        var file = table?.Read(plays with { Contexts = _contexts?.Finish() }, Roles(), _notice) ?? ToLog(plays);
        return file with
        {
            Skipped = _badRows.Count,
            LooksLikeCost = CostNotice.Check(_sheet, [_columns.Reward], _options, _notice),
            HasRates = _sheet.SampleOf(_columns.Reward).HasPercentages || AreZeroOrOne(plays.Rewards.Span),
        };
    }

    private static Memory<T> Written<T>(ArrayBufferWriter<T> values) => MemoryMarshal.AsMemory(values.WrittenMemory);

    private static bool AreZeroOrOne(ReadOnlySpan<double> rewards) => !rewards.ContainsAnyExcept(0, 1, double.NaN);

    private void AddRow()
    {
        if (SummaryRows.Skip(_sheet, [0], orAverage: false, _notice))
            return;

        var probability = _probabilities?.Read() ?? 1;
        var isMissing = _sheet.IsMissing(_columns.Reward);
        if (ArmNames.Read(_sheet, _columns.Arm) is not { } name)
            _badRows.SkipOrThrow(_columns.Arm, "the arm is missing");
        else if (double.IsNaN(probability))
            _badRows.SkipOrThrow(_probabilities!.Column!.Value, _probabilities.Problem());
        else if (_weights.Problem() is { } problem)
            _badRows.SkipOrThrow(_weights.Column!.Value, problem);
        else if (!isMissing && !_rewards.TryAdd(_columns.Reward))
            _badRows.SkipOrThrow(_columns.Reward, $"'{Spelling.Shorten(_sheet[_columns.Reward])}' is not a number");
        else
            AddPlay(_arms.GetOrAdd(name), probability, isMissing);
    }

    private void AddPlay(int armId, double probability, bool lacksReward)
    {
        if (lacksReward)
            _rewards.AddMissing();
        if (_probabilities?.Column is not null)
            _chances.Write([probability]);
        _played.Write([armId]);
        _timeline.Add();
        _weights.Add();
        _subsets.Check();
        _offers?.Add(armId);
        _windows?.Add();
        _slots?.Add();
        _contexts?.Add(arm => _arms.GetOrAdd(arm));
    }

    private DataFile ToLog(PlayLog plays)
    {
        var (names, indexById) = _arms.Sort();
        foreach (ref var arm in plays.Played.Span)
            arm = indexById[arm];
        var log = plays with
        {
            Arms = names,
            Offers = _offers?.Finish(indexById) ?? default,
            Weights = _weights.Finish(),
            Slots = _slots?.Finish() ?? default,
            Contexts = _contexts?.Finish(indexById),
        };

        var order = _timeline.Order(_notice);
        order = _windows?.FinishedRows(order, log.Rewards, _notice) ?? order;
        (log, var isUnordered) = ShuffleIfSorted(Select(log, order), order);
        if (log.Rewards.Span.Count(double.NaN) is > 0 and var unrewarded)
            _notice($"{_sheet.Path}: no reward in {Numbers.Count(unrewarded, "row")}. An empty cell is not taken for 0.");

        var times = _timeline.TimesOf(order, needsGaps: _options.Use == DataUse.Fit);
        var kind = $"a log of {Numbers.Count(log.Rows, "play")} of {Numbers.Count(names.Count, "arm")}";
        IEnumerable<ColumnRole> more =
        [
            .. _probabilities?.Roles() ?? [],
            .. Role("weight", log.Weights.IsEmpty ? null : _weights.Column),
            .. Role("slot", log.Slots.IsEmpty ? null : _slots!.Column),
        ];
        return new DataFile(InputSummary.Of(_sheet, DataShape.Log, kind, [.. Roles(), .. more], log.Rows))
        {
            Log = _probabilities?.Complete(log, _notice) ?? log,
            Dates = times.Dates,
            SecondsPerStep = times.SecondsPerStep,
            IsUnordered = isUnordered,
        };
    }

    private (PlayLog Log, bool IsUnordered) ShuffleIfSorted(PlayLog log, int[]? order)
    {
        // A row's number may have been given after the sorting, so it is no time.
        var hasTimes = _timeline.Columns is [var time, ..] && HeaderWords.Fold(time.Name) is not ("row" or "index" or "unnamed0");
        bool StartsTime(int row) => hasTimes && _timeline.Compare(order?[row - 1] ?? row - 1, order?[row] ?? row) != 0;
        var isOneTime = !Enumerable.Range(1, log.Rows - 1).Any(StartsTime);

        var isByReward = OutcomeOrder.IsSortedByReward(log, StartsTime);
        var isByArm = _probabilities is { Column: null } && isOneTime && OutcomeOrder.IsSortedByArm(log);
        if (!isByReward && !isByArm)
            return (log, false);

        var column = _sheet.Quote(isByReward ? _columns.Reward : _columns.Arm);
        _notice(isOneTime
            ? $"{_sheet.Path}: the rows are sorted by {column} and have no times, so they were shuffled, "
                + "and can show nothing about drift. If a column holds times, give --time with it."
            : $"{_sheet.Path}: rows with the same time are sorted by {column}, so they were shuffled.");
        return (Select(log, OutcomeOrder.Shuffle(log.Rows, StartsTime)), isOneTime);
    }

    private static PlayLog Select(PlayLog log, int[]? rows)
    {
        if (rows is null)
            return log;
        return new PlayLog(log.Arms, Of(log.Played), Of(log.Rewards), Of(log.Probabilities))
        {
            Offers = Of(log.Offers),
            Weights = Of(log.Weights),
            Slots = Of(log.Slots),
            Contexts = log.Contexts?.Select(rows),
        };

        Memory<T> Of<T>(Memory<T> values) => values.IsEmpty ? values : Array.ConvertAll(rows, row => values.Span[row]);
    }

    private IEnumerable<ColumnRole> Role(string role, int? column) =>
        column is { } index ? [new(role, _sheet.NameOf(index))] : [];

    private List<ColumnRole> Roles() =>
        [.. _timeline.Roles(), .. Role("arm", _columns.Arm), .. Role("reward", _columns.Reward), .. _contexts?.Roles() ?? []];
}
