namespace PsOrleans.Data;

/// <summary>Collects how many plays each row of a sampled log stands for, or warns of columns that may say so.</summary>
internal sealed class WeightColumn
{
    private readonly Sheet _sheet;
    private readonly NumberList _weights;

    // Columns that are not used, each with what to say if it holds anything but 1.
    private readonly List<(int Column, string Advice)> _ignored;

    public WeightColumn(Sheet sheet, LogColumns columns)
    {
        _sheet = sheet;
        _weights = new NumberList(sheet);
        var given = sheet.Options.Columns.Weight;
        if (given is not null && !sheet.MeansNone(given))
            Column = sheet.Require(given, "--weight");
        else if (given is null && sheet.Find(DsJsonRows.WeightColumn) is >= 0 and var own)
            Column = own;

        int[] used = [columns.Arm, columns.Reward, Column ?? -1, .. ContextColumns.Chosen(sheet) ?? []];
        var weights = given is null && sheet.Options.Use is DataUse.Fit or DataUse.Evaluate ? UsualNames.Weight.All(sheet) : [];
        _ignored = [];
        foreach (var column in weights.Except(used).Where(column => sheet.SampleOf(column).IsNumeric))
            _ignored.Add((column, "may hold weights, but each row counts once. If the rows were sampled, give --weight"));
        foreach (var column in columns.PossibleCounts.Except(used))
            _ignored.Add((column, "may count plays, but each row was read as one play. If the rows are totals, give --count"));
    }

    public int? Column { get; }

    /// <summary>Why the current row's weight cannot be used, or null if it can.</summary>
    public string? Problem() => Column is { } column && !(_sheet.Number(column).Larger > 0)
        ? $"{Quoted.Name(_sheet[column])} is not a weight above 0"
        : null;

    /// <summary>Adds the current row.</summary>
    public void Add()
    {
        if (Column is { } column)
            _weights.TryAdd(column);
        for (var index = _ignored.Count - 1; index >= 0; index--)
        {
            var (ignored, advice) = _ignored[index];
            if (_sheet.Number(ignored) is (1, _) or (_, 1) or { IsNumber: false })
                continue;
            _sheet.Notice($"column {_sheet.Quote(ignored)} {advice} {Quoted.Argument(_sheet.Header[ignored])}.");
            _ignored.RemoveAt(index);
        }
    }

    /// <summary>Each row's weight, or none if all are 1.</summary>
    public Memory<double> Finish() => _weights.Finish() is var weights && weights.Span.ContainsAnyExcept(1) ? weights : default;
}
