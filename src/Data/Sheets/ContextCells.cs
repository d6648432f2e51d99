using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Writes cells as the values of context fields: as JSON or a number where they can be, and otherwise as text.</summary>
internal sealed class ContextCells(Sheet sheet, ContextWriter writer)
{
    private readonly bool _hasDecimalCommas = (sheet.Options.Dialect.DecimalMark ?? (sheet.Separator == ';' ? ',' : '.')) == ',';

    /// <summary>Adds a cell of the current row.</summary>
    public void Add(int column, string field)
    {
        var cell = sheet.CellAt(column);
        if (cell.Number is { } stored)
        {
            writer.Add(FieldValue.OfNumber(field, stored));
            return;
        }

        var text = cell.Text;
        if (text is ['{', ..] && Spelling.Fold(field) == "context")
            writer.Add(JsonNode.Parse(text)!.AsObject(), default);
        else if (text is ['{', .., '}'] or ['[', .., ']'] && ParseOrNull(text) is { } json)
            writer.Add(new JsonObject { [field] = json }, default);
        else if (bool.TryParse(text, out var flag))
            writer.Add(FieldValue.OfCategory(field, flag ? "true" : "false"));
        else if (AsNumber(text) is { } number)
            writer.Add(FieldValue.OfNumber(field, number));
        else if (text != "" && text != "null")
            writer.Add(FieldValue.OfCategory(field, text));
    }

    // Words such as "yes" stay text. A cell such as 1,234 is read by the file's separator, since a field's scale matters little.
    private double? AsNumber(string text)
    {
        if (text == "" || char.IsLetter(text[0]))
            return null;
        var (point, comma) = NumberReadings.Of(text);
        var number = double.IsNaN(point) || (_hasDecimalCommas && !double.IsNaN(comma)) ? comma : point;
        return double.IsFinite(number) ? number : null;
    }

    private static JsonNode? ParseOrNull(string text)
    {
        try
        {
            return JsonNode.Parse(text);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
