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
    private readonly ArmNames _arms;
    private readonly BadRows _badRows;
    private readonly ArrayBufferWriter<int> _played = new();
    private readonly ArrayBufferWriter<double> _loggedProbabilities = new();
    private readonly NumberList _rewards;
    private readonly Timeline _timeline;
    private readonly WeightColumn _weights;
    private readonly SubsetColumns _subsets;
    private readonly ProbabilityColumn? _probabilities;
    private readonly OfferColumn? _offers;
    private readonly WindowColumn? _windows;
    private readonly SlotColumn? _slots;
    private readonly ContextColumns? _contexts;

    public LogFile(Sheet sheet, LogColumns columns)
    {
        _sheet = sheet;
        _columns = columns;
        _arms = new ArmNames(sheet, columns.Arm);
        _badRows = new BadRows(sheet);
        _rewards = new NumberList(sheet);
        _weights = new WeightColumn(sheet, columns);
        if (sheet.Options.Use == DataUse.Evaluate)
            _probabilities = ProbabilityColumn.Find(sheet, isNeeded: true);

        int[] used = [columns.Arm, columns.Reward, _probabilities?.Column ?? -1, _weights.Column ?? -1];
        var others = sheet.Columns.Except(used).ToList();
        _timeline = TimeHeaders.FindBeside(sheet, used);
        _windows = WindowColumn.Find(sheet, others);
        _slots = SlotColumn.Find(sheet, others);
        _contexts = ContextColumns.Find(sheet, others, takesAll: false);
        _subsets = new SubsetColumns(sheet, [.. used, .. _contexts?.Columns ?? []], DataShape.Log);
        if (_probabilities is not null && sheet.Find("offered") is >= 0 and var offered)
            _offers = new OfferColumn(sheet, offered, _arms.GetOrAdd);
        sheet.LimitRows(1, BytesPerRow + (_contexts?.BytesPerRow ?? 0));
    }

    private bool NeedsTable => _sheet.Options.Use is DataUse.Replay or DataUse.Table;

    // A bandit's log records what was chosen, so it is not a table even where several choices share a time.
    private bool MayBeLongTable => NeedsTable
        || (_sheet.Options.Use == DataUse.Fit && _weights.Column is null && UsualNames.Probability.All(_sheet).Count == 0);

    public DataFile Read()
    {
        while (_sheet.Read())
            AddRow();
        var plays = new PlayLog(_arms.Names, Written(_played), _rewards.Finish(), Written(_loggedProbabilities));
        _badRows.Report();
        if (!plays.Rewards.Span.ContainsAnyExcept(double.NaN))
            throw _sheet.Error($"no row has a reward in column {_sheet.Quote(_columns.Reward)}. Check --reward.");
        _arms.ReportSuspiciousNames();

        var table = MayBeLongTable ? new LongTable(_sheet, _columns, _timeline) : null;
        var file = table?.Read(plays with { Contexts = _contexts?.Finish() }, Roles()) ?? ToLog(plays);
        return file with
        {
            Skipped = _badRows.Count,
            LooksLikeCost = CostNotice.Check(_sheet, [_columns.Reward]),
            HasRates = _sheet.SampleOf(_columns.Reward).HasPercentages || !plays.Rewards.Span.ContainsAnyExcept(0, 1, double.NaN),
        };
    }

    private static Memory<T> Written<T>(ArrayBufferWriter<T> values) => MemoryMarshal.AsMemory(values.WrittenMemory);

    private void AddRow()
    {
        if (SummaryRows.Skip(_sheet, [0], orAverage: false))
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
            _badRows.SkipOrThrow(_columns.Reward, $"{Quoted.Name(_sheet[_columns.Reward])} is not a number");
        else
            AddPlay(_arms.GetOrAdd(name), probability, isMissing);
    }

    private void AddPlay(int armId, double probability, bool lacksReward)
    {
        if (lacksReward)
            _rewards.AddMissing();
        if (_probabilities?.Column is not null)
            _loggedProbabilities.Write([probability]);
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

        var order = _timeline.Order();
        order = _windows?.FinishedRows(order, log.Rewards) ?? order;
        var sorting = new LogOrder(_sheet, _columns, _timeline, hasFixedSplit: _probabilities is { Column: null });
        (log, var isUnordered) = sorting.Apply(log, order);
        if (log.Rewards.Span.Count(double.NaN) is > 0 and var unrewarded)
            _sheet.Notice($"no reward in {Numbers.Count(unrewarded, "row")}. An empty cell does not count as 0.");

        var times = _timeline.TimesOf(order);
        var kind = $"a log of {Numbers.Count(log.Rows, "play")} of {Numbers.Count(names.Count, "arm")}";
        IEnumerable<ColumnRole> more =
        [
            .. _probabilities?.Roles() ?? [],
            .. ColumnRole.Of(_sheet, "weight", [log.Weights.IsEmpty ? null : _weights.Column]),
            .. ColumnRole.Of(_sheet, "slot", [log.Slots.IsEmpty ? null : _slots!.Column]),
        ];
        return new DataFile(InputSummary.Of(_sheet, DataShape.Log, kind, [.. Roles(), .. more], log.Rows))
        {
            Log = _probabilities?.Complete(log) ?? log,
            Times = times,
            IsUnordered = isUnordered,
        };
    }

    private List<ColumnRole> Roles() =>
    [
        .. _timeline.Roles(),
        .. ColumnRole.Of(_sheet, "arm", [_columns.Arm]),
        .. ColumnRole.Of(_sheet, "reward", [_columns.Reward]),
        .. _contexts?.Roles() ?? [],
    ];
}
