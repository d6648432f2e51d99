using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Reads totals, long or wide: for each time and arm, a count of plays and what they earned.</summary>
internal sealed class TotalsFile
{
    private const int BytesPerTotal = 160;

    private readonly Sheet _sheet;
    private readonly TotalsLayout _layout;
    private readonly ArmNames _arms;
    private readonly BadRows _badRows;
    private readonly ProbabilityColumn? _probabilities;
    private readonly Timeline _timeline;
    private readonly SubsetColumns _subsets;
    private readonly TotalList _totals;
    private int _rows;

    public TotalsFile(Sheet sheet, TotalsLayout layout)
    {
        _sheet = sheet;
        _layout = layout;
        if (ContextColumns.Chosen(sheet) is [_, ..])
            throw sheet.Error("these are totals, which have no context. Leave out --context, or choose one group with --where.");
        if (sheet.Options.Columns.Weight is { } weight && !sheet.MeansNone(weight))
            throw sheet.Error("these are totals, which are weighted by their counts. Leave out --weight, or give --count none.");

        _arms = new ArmNames(sheet, layout.ArmColumn ?? layout.Arms[0].Reward);
        _badRows = new BadRows(sheet);
        _probabilities = sheet.Options.Use == DataUse.Evaluate ? ProbabilityColumn.Find(sheet, isNeeded: false) : null;
        _timeline = TimeHeaders.FindBeside(sheet, layout.Columns);
        var shape = layout.ArmColumn is null ? DataShape.Table : DataShape.Totals;
        _subsets = new SubsetColumns(sheet, layout.Columns, shape);
        _totals = new TotalList(sheet, layout);
        foreach (var name in layout.Arms.Select(arm => arm.Arm).OfType<string>())
            _arms.GetOrAdd(name);
        sheet.LimitRows(layout.Arms.Count, (long)BytesPerTotal * layout.Arms.Count);
    }

    public DataFile Read()
    {
        while (_sheet.Read())
            AddRow();
        _badRows.Report();
        _arms.ReportSuspiciousNames();
        var (totals, areSuccesses) = _totals.Finish();

        _timeline.ReportWords();
        var search = new TotalPeriods(_sheet, _layout, _timeline, _arms.Count);
        var periods = search.Find(totals);
        search.Merge(totals, periods);
        var areRunning = search.AreRunning(totals, areSuccesses);
        if (areRunning)
            totals = RunningTotals.Separate(totals, _arms.Count);

        // Periods and arms with no plays are left out, so that both count with no gaps.
        var steps = totals.Select(total => total.Step).Distinct().ToList();
        var times = periods.Count > 1 || _timeline.FindPeriods().Count == 1
            ? _timeline.TimesOf(steps.ConvertAll(step => periods.FirstRows[step]))
            : default;
        var areBinary = areSuccesses && totals.TrueForAll(total => total.Mean is >= 0 and <= 1);
        var log = ToLog(totals, steps) with { HasBinaryTotals = areBinary };
        return new DataFile(Summary(log, steps.Count, areRunning))
        {
            Log = _probabilities?.Complete(log) ?? log,
            Times = times,
            Skipped = _badRows.Count,
            LooksLikeCost = CostNotice.Check(_sheet, [.. _layout.Arms.Select(arm => arm.Reward)]),
            HasRates = areSuccesses,
        };
    }

    private void AddRow()
    {
        if (SkipsSummaryRow())
            return;

        var name = _layout.ArmColumn is { } column ? ArmNames.Read(_sheet, column) : "";
        var probability = _probabilities?.Read() ?? 1;
        if (name is null)
            _badRows.SkipOrThrow(_layout.ArmColumn!.Value, "the arm is missing");
        else if (double.IsNaN(probability))
            _badRows.SkipOrThrow(_probabilities!.Column!.Value, _probabilities.Problem());
        else if (_totals.FindProblem() is var (badColumn, problem))
            _badRows.SkipOrThrow(badColumn, problem);
        else
            AddTotals(name, probability);
    }

    private void AddTotals(string name, double probability)
    {
        _subsets.Check();
        var before = _totals.Count;
        foreach (var columns in _layout.Arms)
        {
            if (_totals.HasPlays(columns))
                _totals.Add(columns, _rows, _arms.GetOrAdd(columns.Arm ?? name), probability);
            else
                _totals.Skip(columns);
        }

        if (_totals.Count == before)
            return;
        _timeline.Add();
        _rows++;
    }

    // An export names its summary row, or leaves its arm blank. Such a blank row comes first, or has a blank time too.
    private bool SkipsSummaryRow()
    {
        var time = _timeline.IsEmpty ? 0 : _timeline.Columns[0].Index;
        if (SummaryRows.Skip(_sheet, [0, time, _layout.ArmColumn ?? 0], orAverage: true))
            return true;
        var lacksTime = !_timeline.IsEmpty && _sheet[time] == "";
        if (_layout.ArmColumn is not { } arm || _sheet[arm] != "" || !(_sheet.Rows == 1 || lacksTime))
            return false;
        var counts = _layout.Arms[0].Count;
        if (_sheet.Number(counts).Whole < _sheet.SampleOf(counts).Numbers.DefaultIfEmpty().Max())
            return false;
        _sheet.RowNotice("left out a row with no arm, which seems to sum the others.");
        return true;
    }

    private PlayLog ToLog(List<Total> totals, List<int> steps)
    {
        var arms = totals.Select(total => total.Arm).Distinct().Order().ToList();
        if (arms.Count < _arms.Count)
        {
            var idle = Enumerable.Range(0, _arms.Count).Except(arms).Select(arm => _arms.Names[arm]);
            _sheet.Notice($"left out {Quoted.List(idle)}, with no plays.");
        }

        Memory<T> Each<T>(Func<Total, T> value) => totals.Select(value).ToArray();
        return new PlayLog(
            arms.ConvertAll(arm => _arms.Names[arm]),
            Each(total => arms.BinarySearch(total.Arm)),
            Each(total => total.Mean),
            _probabilities?.Column is null ? default : Each(total => total.Probability))
        {
            Counts = Each(total => total.Count),
            Spreads = _layout.HasSpreads ? Each(total => Math.Sqrt(total.Variance)) : default,
            Periods = Each(total => steps.BinarySearch(total.Step)),
        };
    }

    private InputSummary Summary(PlayLog log, int periods, bool areRunning)
    {
        ColumnRole[] Role(string role, Func<TotalColumns, int?> column) =>
            ColumnRole.Of(_sheet, role, _layout.Arms.Select(column));

        var plays = Numbers.Count(log.Counts.ToArray().Sum(), "play");
        var arms = Numbers.Count(log.Arms.Count, "arm");
        var means = _layout.RewardKind.IsAverage() ? ", with mean rewards" : "";
        return InputSummary.Of(
            _sheet,
            DataShape.Totals,
            $"{(areRunning ? "running " : "")}totals of {plays} of {arms} in {Numbers.Count(periods, "period")}{means}",
            [
                .. _timeline.Roles(),
                .. Role("arm", _ => _layout.ArmColumn),
                .. Role("reward", arm => arm.Reward),
                .. Role(_layout.CountsFailures ? "failures" : "count", arm => arm.Count),
                .. Role("spread", arm => arm.Spread),
                .. _probabilities?.Roles() ?? [],
            ],
            _rows);
    }
}
