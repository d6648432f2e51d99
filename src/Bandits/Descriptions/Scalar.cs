using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Reads single values by the type that is wanted, not the one they were written as: a name of 007 stays text,
/// and "0.5" in quotes is still a number.
/// </summary>
internal static class Scalar
{
    public static string Text(JsonValue value) =>
        value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>() : value.ToJsonString();

    public static bool IsInfinity(JsonNode? node) =>
        node is JsonValue value && Spelling.Fold(Text(value)) is ".inf" or "inf" or "infinity" or "infinite" or "∞";

    public static bool TryNumber(string text, out double number) =>
        double.TryParse(text.Replace("_", "").Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out number)
        && double.IsFinite(number);

    public static object Read(JsonValue value, Type type, Field at)
    {
        var text = Text(value);
        if (type == typeof(string))
            return text;
        if (type == typeof(TimeSpan))
            return Times.Duration(text, at);
        if (type == typeof(DateTimeOffset))
            return Times.Instant(text, at);
        if (type == typeof(bool))
            return Word(text, ["false", "true"], at) == 1;
        if (type.IsEnum)
            return Enum.GetValues(type).GetValue(Word(text, [.. Enum.GetNames(type).Select(Key.Word)], at))!;
        if (type == typeof(long) && long.TryParse(text, CultureInfo.InvariantCulture, out var exact))
            return exact;

        if (!TryNumber(text, out var number))
        {
            var advice = text.Contains(',')
                ? "Use a point for decimals, and no thousands marks."
                : "Write one such as 0.5 or 1000.";
            throw at.Error($"'{Spelling.Shorten(text)}' is not a finite number. {advice}");
        }

        if (type == typeof(double))
            return number;
        if (!double.IsInteger(number))
            throw at.Error($"{Spelling.Shorten(text)} is not a whole number. Round it.");
        var largest = type == typeof(int) ? int.MaxValue : 1L << 53;
        if (Math.Abs(number) > largest)
            throw at.Error($"{Spelling.Shorten(text)} is too large for this field. Give a smaller number.");
        return Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
    }

    /// <summary>Finds a word among the known ones, however it is spelt.</summary>
    public static int Word(string text, string[] known, Field at)
    {
        var folded = Spelling.Fold(text);
        var index = Array.FindIndex(known, word => Spelling.Fold(word) == folded);
        return index >= 0 ? index : throw at.Error($"'{Spelling.Shorten(text)}' is unknown. {Spelling.Suggest(text, known)}");
    }
}
