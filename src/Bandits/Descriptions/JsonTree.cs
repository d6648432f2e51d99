using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>A parsed document that remembers the line of each field.</summary>
internal sealed class JsonTree
{
    private readonly Dictionary<string, long> _lines = [];

    public JsonNode? Root { get; set; }

    /// <summary>Reads JSON, with comments and trailing commas allowed.</summary>
    public static JsonTree Parse(string json)
    {
        var text = Encoding.UTF8.GetBytes(json);
        default(Field).RequireAtMost(text.Length, Limits.DescriptionSize, "bytes");
        var tree = new JsonTree();
        var (line, counted) = (1L, 0);
        var options = new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
        var tokens = new Utf8JsonReader(text, options);
        try
        {
            tokens.Read();
            tree.Root = ReadValue(ref tokens, default);
            tokens.Read();
            return tree;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var cause = error.Message.Split(" LineNumber:")[0];
            throw Error(
                (error as JsonException)?.LineNumber + 1 ?? line,
                $"this is not valid JSON. {cause} Check the quotes, commas and brackets.");
        }

        void Mark(ref Utf8JsonReader reader, Field at)
        {
            line += text.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
            tree.Mark(at, line, reader.CurrentDepth);
        }

        JsonNode? ReadValue(ref Utf8JsonReader reader, Field at)
        {
            Mark(ref reader, at);
            switch (reader.TokenType)
            {
                case JsonTokenType.StartArray:
                    var items = new JsonArray();
                    while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                        items.Add(ReadValue(ref reader, at[items.Count]));
                    return items;
                case JsonTokenType.StartObject:
                    var keys = new JsonObject();
                    while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                    {
                        var key = reader.GetString()!;
                        Mark(ref reader, at[Spelling.Shorten(key)]);
                        if (keys.ContainsKey(key))
                            throw KeyTwice(line, key);
                        reader.Read();
                        keys[key] = ReadValue(ref reader, at[Spelling.Shorten(key)]);
                    }

                    return keys;
                case JsonTokenType.String:
                    return reader.GetString();
                default:
                    return JsonNode.Parse(ref reader);
            }
        }
    }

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
}
