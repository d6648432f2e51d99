using System.Collections;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>A table that is filled cell by cell. An arm is not on offer where its cell stays empty.</summary>
internal sealed class SparseTable
{
    private readonly Sheet _sheet;
    private readonly IReadOnlyList<string> _arms;
    private readonly double[] _cells;
    private readonly BitArray _isSet;

    public SparseTable(Sheet sheet, int steps, IReadOnlyList<string> arms)
    {
        var limit = new RowLimit(arms.Count, TableFile.BytesPerRow(sheet, arms.Count), sheet.Options.Memory);
        if (limit.Problem(steps) is { } problem)
            throw sheet.Error($"as a table of {Numbers.Count(steps, "step")} and {Numbers.Count(arms.Count, "arm")}, {problem}");
        _sheet = sheet;
        _arms = arms;
        _cells = new double[steps * arms.Count];
        _isSet = new BitArray(_cells.Length);
        Array.Fill(_cells, double.NaN);
    }

    /// <summary>False if the cell has been set before.</summary>
    public bool TrySet(int step, int arm, double reward)
    {
        var cell = (step * _arms.Count) + arm;
        if (_isSet[cell])
            return false;
        _isSet[cell] = true;
        _cells[cell] = reward;
        return true;
    }

    /// <summary>The table of the steps that have a reward, and the file's row for each of them.</summary>
    /// <param name="rows">A row of the file for each step.</param>
    /// <param name="contexts">The context of each of the file's rows.</param>
    public (RewardTable Table, List<int> Rows) Finish(IReadOnlyList<int> rows, ContextTable? contexts)
    {
        List<int> kept = [];
        for (var step = 0; step < rows.Count; step++)
        {
            var rewards = _cells.AsSpan(step * _arms.Count, _arms.Count);
            if (!rewards.ContainsAnyExcept(double.NaN))
                continue;
            rewards.CopyTo(_cells.AsSpan(kept.Count * _arms.Count));
            kept.Add(rows[step]);
        }

        if (kept.Count < rows.Count)
            _sheet.Notice($"left out {Numbers.Count(rows.Count - kept.Count, "step")} with no arm on offer.");
        return (new RewardTable(_arms, _cells.AsMemory(0, kept.Count * _arms.Count), contexts?.Select(kept)), kept);
    }
}
