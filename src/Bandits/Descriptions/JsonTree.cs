using System.Text;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>A parsed document that remembers the line of each field.</summary>
internal sealed class JsonTree
{
    private readonly Dictionary<string, long> _lines = [];

    public JsonNode? Root { get; set; }

    /// <summary>Reads JSON, with comments and trailing commas allowed.</summary>
    public static JsonTree Parse(string json) => Parse(json, keepsLines: true);

    /// <summary>The same for the body of a request, whose errors name fields and need no lines.</summary>
    public static JsonNode? ParseBody(string json) => Parse(json, keepsLines: false).Root;

    public static BadInputException Error(long line, string problem) => new($"line {line}", problem);

    public static BadInputException KeyTwice(long line, string key) =>
        Error(line, $"'{Spelling.Shorten(key)}' is given twice. Keep one.");

    public static BadInputException TooDeep(long line) =>
        Error(line, $"the nesting is deeper than the limit of {Limits.Nesting}. Flatten it.");

    /// <summary>Notes where a field starts, and refuses one that lies too deep.</summary>
    public void Mark(Field field, long line, int depth)
    {
        if (depth > Limits.Nesting)
            throw TooDeep(line);
        _lines.TryAdd(Spelling.Fold(field.ToString()), line);
    }

    /// <summary>The line of a field, or else of the nearest field around it.</summary>
    public long? LineOf(string field)
    {
        for (var path = Spelling.Fold(field); path != ""; path = path[..Math.Max(0, path.LastIndexOfAny(['.', '[']))])
        {
            if (_lines.TryGetValue(path, out var line))
                return line;
        }

        return null;
    }

    private static JsonTree Parse(string json, bool keepsLines)
    {
        var text = Encoding.UTF8.GetBytes(json);
        default(Field).RequireAtMost(text.Length, Limits.DescriptionSize, "bytes");
        return new JsonTreeReader(text, keepsLines).Read();
    }
}
