using System.Globalization;

namespace PsOrleans.Data;

/// <summary>A cell of any format: text, or a number that the format stores as one. The default cell is empty.</summary>
internal readonly struct SheetCell
{
    private readonly string? _text;
    private readonly double _number;
    private readonly Kind _kind;

    private SheetCell(Kind kind, string? text, double number = 0)
    {
        _kind = kind;
        _text = text;
        _number = number;
    }

    private enum Kind : byte
    {
        Text,
        Number,
        Unreadable,
    }

    /// <summary>Its value, if it is stored as a number. Such a cell needs no decimal mark.</summary>
    public double? Number => _kind == Kind.Number ? _number : null;

    /// <summary>Why its value cannot be read, with the fix, or null if it can.</summary>
    public string? Problem => _kind == Kind.Unreadable ? _text : null;

    /// <summary>
    /// Its text, trimmed. An unreadable cell counts as a number, so that a column of them is chosen where one of numbers would
    /// be, and is then refused.
    /// </summary>
    public string Text => _kind switch
    {
        Kind.Text => _text ?? "",
        Kind.Number => _text ?? _number.ToString(CultureInfo.InvariantCulture),
        _ => "0",
    };

    public static SheetCell OfText(string? text) => new(Kind.Text, text?.Trim());

    public static SheetCell OfBoolean(bool value) => new(Kind.Text, value ? "true" : "false");

    /// <param name="number">NaN makes an empty cell.</param>
    /// <param name="text">
    /// How it is written, where the number does not show it: a percentage, or every digit of a long id.
    /// </param>
    public static SheetCell OfNumber(double number, string? text = null) => number switch
    {
        double.NaN => default,
        double.PositiveInfinity or double.NegativeInfinity => OfText(text ?? "Infinity"),
        _ => new SheetCell(Kind.Number, text, number),
    };

    /// <summary>A time that names no zone counts as UTC.</summary>
    public static SheetCell OfTime(DateTime time) =>
        OfText(time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture));

    public static SheetCell OfTimeOfDay(TimeSpan time) => OfText(time.ToString("c", CultureInfo.InvariantCulture));

    public static SheetCell Unreadable(string problem) => new(Kind.Unreadable, problem);
}
