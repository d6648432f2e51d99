using System.Text.Json;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>Stores a string of valid JSON as that JSON, with no parsing and no escapes.</summary>
internal sealed class RawJsonConverter : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
        JsonElement.ParseValue(ref reader).GetRawText();

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteRawValue(value, skipInputValidation: true);
}
