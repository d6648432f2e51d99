using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>A tally as stored: JSON, with each array as little-endian doubles in Base64 so that every bit survives.</summary>
internal static class TallyFormat
{
    private const int Format = 1;

    public static string Write(Tally tally)
    {
        using var buffer = new MemoryStream(capacity: 128 + (tally.Means.Length * 22));
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteNumber("trials", tally.Trials);
            json.WriteBase64String("means", MemoryMarshal.AsBytes(tally.Means.AsSpan()));
            json.WriteBase64String("squares", MemoryMarshal.AsBytes(tally.Squares.AsSpan()));
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length);
    }

    public static Tally Read(string text)
    {
        using var json = JsonDocument.Parse(text);
        var root = json.RootElement;
        double[] Doubles(string key) => MemoryMarshal.Cast<byte, double>(root.GetProperty(key).GetBytesFromBase64()).ToArray();
        return root.GetProperty("format").GetInt32() == Format
            ? new Tally(root.GetProperty("trials").GetInt64(), Doubles("means"), Doubles("squares"))
            : throw new InvalidDataException(
                "a later version of PsOrleans stored this work. Use that version, or another folder.");
    }
}
