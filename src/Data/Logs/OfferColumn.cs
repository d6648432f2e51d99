using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Collects a log's arms on offer: in each row a JSON list of names, names separated by |, or nothing for all arms.
/// </summary>
/// <param name="sheet">The log.</param>
/// <param name="column">The column.</param>
/// <param name="armId">Gives an arm's id, by name.</param>
internal sealed class OfferColumn(Sheet sheet, int column, Func<string, int> armId)
{
    private readonly Dictionary<string, int[]> _known = [];
    private readonly List<int[]?> _rows = [];

    /// <summary>Adds the current row, in which this arm was played.</summary>
    public void Add(int played)
    {
        var text = sheet[column];
        int[]? offer = null;
        if (text != "" && !_known.TryGetValue(text, out offer))
        {
            offer = [.. Names(text).Select(armId).Distinct()];
            _known[text] = offer;
        }

        if (offer?.Contains(played) == false)
            throw Error(text, "does not list the arm that was played");
        _rows.Add(offer);
    }

    /// <summary>Every row's offer, with each arm's id replaced by its index.</summary>
    public Memory<int[]?> Finish(int[] indexById)
    {
        foreach (var offer in _known.Values)
            offer.Select(arm => indexById[arm]).Order().ToArray().CopyTo(offer, 0);
        return _rows.ToArray();
    }

    private IEnumerable<string> Names(string text)
    {
        try
        {
            return text[0] == '['
                ? JsonElement.Parse(text).EnumerateArray().Select(name => name.ToString())
                : text.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        }
        catch (JsonException)
        {
            throw Error(text, "is not a list");
        }
    }

    private BadInputException Error(string text, string cause) =>
        sheet.CellError(column, $"{Quoted.Name(text)} {cause}. Write the arms on offer as a|b or [\"a\", \"b\"].");
}
