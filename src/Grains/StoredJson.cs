using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// The JSON in which grains store their state: <c>{"format": 1, "value": …}</c>. The names of the stored records' properties are
/// part of that format. An array of doubles is their little-endian bytes in Base64, so that every bit survives.
/// </summary>
internal static class StoredJson
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new DoublesConverter() },
    };

    /// <summary>For JSON that people may read: numbers as numbers, and letters of any script as they are.</summary>
    public static JsonSerializerOptions Plain { get; } = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(new Envelope<T>(Format, value), Options);

    public static T Read<T>(string json)
    {
        var stored = JsonSerializer.Deserialize<Envelope<JsonElement>>(json, Options);
        return stored.Format == Format
            ? stored.Value.Deserialize<T>(Options)!
            : throw new ServingException(Refusal.Unavailable, "a later version of PsOrleans stored this. Use that version.");
    }

    private readonly record struct Envelope<T>(int Format, T Value);

    private sealed class DoublesConverter : JsonConverter<double[]>
    {
        public override double[] Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            MemoryMarshal.Cast<byte, double>(reader.GetBytesFromBase64()).ToArray();

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }
}
