using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Collects the column <c>slot</c> of a served log: each decision's place in its ranking, or nothing outside a ranking.
/// </summary>
internal sealed class SlotColumn(Sheet sheet, int column)
{
    // Null once a cell shows that the column means something else.
    private List<int>? _slots = [];

    public int Column => column;

    public static SlotColumn? Find(Sheet sheet, IReadOnlyCollection<int> among) =>
        sheet.Find("slot") is var column && among.Contains(column) ? new SlotColumn(sheet, column) : null;

    /// <summary>Adds the current row.</summary>
    public void Add()
    {
        var slot = sheet.IsMissing(column) ? 1 : sheet.Number(column).Whole;
        if (slot is >= 1 and <= ContextLimits.Slots)
            _slots?.Add((int)slot);
        else
            _slots = null;
    }

    /// <summary>Each row's slot, or none if there are no rankings.</summary>
    public Memory<int> Finish() => _slots?.Exists(slot => slot > 1) == true ? _slots.ToArray() : default;
}
