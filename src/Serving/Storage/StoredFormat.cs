using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// How one kind of record is stored: <c>{"format": 1, "value": …}</c>. Each kind counts its formats for itself, and reads all of
/// its earlier ones.
/// </summary>
/// <param name="upgrades">
/// The first turns a value of format 1 into format 2, and so on. The last gives the present format.
/// </param>
internal sealed class StoredFormat<T>(params Action<JsonNode>[] upgrades)
{
    private readonly int _present = 1 + upgrades.Length;

    /// <param name="value">The record.</param>
    /// <param name="format">An earlier format that can hold this value too, so that earlier versions can read it.</param>
    public string Write(T value, int? format = null) =>
        JsonSerializer.Serialize(new Envelope<T>(format ?? _present, value), StoredJson.Exact);

    /// <exception cref="ServingException">A later version wrote it.</exception>
    public T Read(string json)
    {
        var stored = JsonSerializer.Deserialize<Envelope<JsonElement>>(json, StoredJson.Exact);
        if (stored.Format == _present)
            return stored.Value.Deserialize<T>(StoredJson.Exact)!;
        if (stored.Format > _present)
            throw new ServingException(Refusal.Unavailable, "a later version of PsOrleans stored this. Use that version.");

        var value = stored.Value.Deserialize<JsonNode>()!;
        foreach (var upgrade in upgrades[(stored.Format - 1)..])
            upgrade(value);
        return value.Deserialize<T>(StoredJson.Exact)!;
    }

    private readonly record struct Envelope<TValue>(
        [property: JsonPropertyName("format")] int Format,
        [property: JsonPropertyName("value")] TValue Value);
}
