using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>Builds a <see cref="JsonTree"/> from UTF-8 text, counting lines as it goes.</summary>
internal sealed class JsonTreeReader(byte[] text, bool keepsLines)
{
    private static readonly JsonReaderOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private readonly JsonTree _tree = new();
    private long _line = 1;
    private int _countedBytes;

    // The field whose value is read next.
    private Field _next;

    public JsonTree Read()
    {
        var reader = new Utf8JsonReader(text, Options);
        try
        {
            reader.Read();
            _tree.Root = ReadValue(ref reader, default);

            // This throws if anything follows the value.
            reader.Read();
            return _tree;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            if (!keepsLines && error is JsonException invalid && IsAtNonFiniteNumber(invalid))
                throw _next.Error("this number is not finite. Leave it out, or send null.");

            var line = (error as JsonException)?.LineNumber + 1 ?? _line;
            var cause = error.Message.Split(" LineNumber:")[0];
            throw JsonTree.Error(line, $"this is not valid JSON. {cause} Check the quotes, commas and brackets.");
        }
    }

    private JsonNode? ReadValue(ref Utf8JsonReader reader, Field at)
    {
        Mark(ref reader, at);
        return reader.TokenType switch
        {
            JsonTokenType.StartArray => ReadArray(ref reader, at),
            JsonTokenType.StartObject => ReadObject(ref reader, at),
            JsonTokenType.String => (JsonNode?)reader.GetString(),
            _ => JsonNode.Parse(ref reader),
        };
    }

    private JsonArray ReadArray(ref Utf8JsonReader reader, Field at)
    {
        var items = new JsonArray();
        for (_next = at[0]; reader.Read() && reader.TokenType != JsonTokenType.EndArray; _next = at[items.Count])
            items.Add(ReadValue(ref reader, _next));
        return items;
    }

    private JsonObject ReadObject(ref Utf8JsonReader reader, Field at)
    {
        var keys = new JsonObject();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var key = reader.GetString()!;
            var field = at[Spelling.Shorten(key)];
            Mark(ref reader, field);
            if (keys.ContainsKey(key))
                throw JsonTree.KeyTwice(_line, key);
            _next = field;
            reader.Read();
            keys[key] = ReadValue(ref reader, field);
        }

        return keys;
    }

    private void Mark(ref Utf8JsonReader reader, Field at)
    {
        var start = (int)reader.TokenStartIndex;
        _line += text.AsSpan(_countedBytes..start).Count((byte)'\n');
        _countedBytes = start;
        if (keepsLines)
            _tree.Mark(at, _line, reader.CurrentDepth);
        else if (reader.CurrentDepth > Limits.Nesting)
            throw new BadInputException(Spelling.Shorten(at.ToString()), JsonTree.TooDeep(_line).Problem);
    }

    // Python writes NaN, Infinity and -Infinity, which JSON lacks.
    private bool IsAtNonFiniteNumber(JsonException error)
    {
        var rest = text.AsSpan();
        for (var line = 0; line < error.LineNumber; line++)
            rest = rest[(rest.IndexOf((byte)'\n') + 1)..];
        rest = rest[(int)Math.Min(rest.Length, error.BytePositionInLine ?? 0)..];
        return rest.StartsWith("NaN"u8) || rest.StartsWith("Infinity"u8);
    }
}
