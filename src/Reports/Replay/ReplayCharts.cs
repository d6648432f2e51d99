namespace PsOrleans.Reports;

/// <summary>Puts an experiment's charts, which run along its steps, into the dates, units and colours of its file.</summary>
internal sealed class ReplayCharts
{
    private readonly Terms _terms;
    private readonly HistoryCharts _history;
    private readonly List<string> _arms;

    // For totals, the plays before each period and where it starts, and then the same for the end.
    private readonly List<double> _playsBefore = [0];
    private readonly List<double> _starts = [];

    public ReplayCharts(FileAnalysis analysis, HistoryCharts history)
    {
        _terms = analysis.Terms;
        _history = history;
        _arms = [.. analysis.History.Arms];
        if (!analysis.History.IsTotals)
            return;

        var totals = analysis.Comparison.Totals;
        foreach (var (period, rewards) in totals.Pooled().Index())
        {
            _starts.Add(_terms.Position(totals.FirstStep(period)));
            _playsBefore.Add(_playsBefore[^1] + rewards.Count);
        }

        _starts.Add(_terms.Position(analysis.History.Steps - 1) + (_terms.HasDates ? analysis.History.SecondsPerStep ?? 0 : 1));
    }

    public Chart Restyle(Chart chart)
    {
        chart = chart with { IsPercent = chart.IsShare || _terms.AreRates };
        if (chart.Rows is not null)
            return chart with { XLabel = _terms.RewardLabel };

        var armPens = chart.Traces.Select(trace => _history.PenOf(_arms.IndexOf(trace.Label))).ToList();
        var isByArm = chart.MaxY is not null && !armPens.Contains(null);
        var traces = chart.Traces.Select((trace, index) => trace with
        {
            Pen = isByArm ? armPens[index]!.Value : trace.Pen,
            Points = [.. trace.Points.Select(point => point with { X = Position(point.X) })],
        });
        return chart with { XLabel = _terms.TimeLabel, HasDates = _terms.HasDates, Traces = [.. traces] };
    }

    // Where the file stood after so many plays. Within a period they are taken to come evenly.
    private double Position(double plays)
    {
        if (_starts.Count == 0)
            return _terms.Position(plays - 1);

        var period = Math.Min(_playsBefore.FindLastIndex(before => before < plays), _starts.Count - 2);
        var share = (plays - _playsBefore[period]) / (_playsBefore[period + 1] - _playsBefore[period]);
        return double.Lerp(_starts[period], _starts[period + 1], share);
    }
}
