using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>
/// On the wall clock a half-life is a duration such as "6h" in JSON, and a number of seconds in a model's record.
/// </summary>
internal static class HalfLives
{
    private const string Key = "halfLife";

    // The names under this key are the user's own.
    private const string FeaturesKey = "features";

    public static void ToNumbers(JsonNode? json, Clock clock) => Replace(json, default, (value, at) =>
    {
        var text = Scalar.Text(value);
        if (clock == Clock.Wall)
            return Times.Duration(text, at).TotalSeconds;

        var isDuration = text is [>= '0' and <= '9', .., >= 'a' and <= 'z'] && !Scalar.TryNumber(text, out _);
        at.Require(!isDuration, """a duration needs "clock": "wall". Add that, or give a number of decisions.""");
        return text;
    });

    public static void ToDurations(JsonNode? json) => Replace(json, default, (seconds, _) =>
    {
        var ticks = (long)Math.Round((double)seconds * TimeSpan.TicksPerSecond);
        return Times.Write(TimeSpan.FromTicks(ticks));
    });

    private static void Replace(JsonNode? json, Field at, Func<JsonValue, Field, JsonNode> replacement)
    {
        if (json is JsonArray list)
        {
            foreach (var (index, item) in list.Index())
                Replace(item, at[index], replacement);
        }
        else if (json is JsonObject record)
        {
            foreach (var (key, value) in record.Where(entry => Spelling.Fold(entry.Key) != FeaturesKey).ToList())
            {
                if (value is not JsonValue scalar)
                    Replace(value, at[Spelling.Shorten(key)], replacement);
                else if (Spelling.Fold(key) == Spelling.Fold(Key))
                    record[key] = replacement(scalar, at[Key]);
            }
        }
    }
}
