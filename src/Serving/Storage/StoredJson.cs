using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace PsOrleans.Serving;

/// <summary>
/// The options for JSON that is stored. Every stored property must state its key with <see cref="JsonPropertyNameAttribute"/>,
/// so that renaming one cannot lose data.
/// </summary>
internal static class StoredJson
{
    private static readonly DefaultJsonTypeInfoResolver ExplicitKeys = new() { Modifiers = { RequireExplicitKeys } };

    /// <summary>An array of doubles is their little-endian bytes in Base64, so that every bit survives.</summary>
    public static JsonSerializerOptions Exact { get; } = new()
    {
        TypeInfoResolver = ExplicitKeys,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new DoublesConverter() },
    };

    /// <summary>For JSON that people may read: numbers as numbers, and letters of any script as they are.</summary>
    public static JsonSerializerOptions Readable { get; } = new()
    {
        TypeInfoResolver = ExplicitKeys,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static void RequireExplicitKeys(JsonTypeInfo type)
    {
        if (type.Kind != JsonTypeInfoKind.Object)
            return;

        foreach (var property in type.Properties.ToList())
        {
            if (property.AttributeProvider?.IsDefined(typeof(JsonPropertyNameAttribute), inherit: false) == true)
                continue;
            if (property.Set is not null)
                throw new InvalidOperationException($"{type.Type.Name}.{property.Name} is stored, and must state its key.");

            // It is computed from the others.
            type.Properties.Remove(property);
        }
    }

    private sealed class DoublesConverter : JsonConverter<double[]>
    {
        public override double[] Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            MemoryMarshal.Cast<byte, double>(reader.GetBytesFromBase64()).ToArray();

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }
}
