using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What a run took. Unlike its cells, this differs from run to run.</summary>
internal sealed record RunCost(double Seconds, double StepsPerSecond, int Silos);

/// <summary>Writes result.json, which docs/reference/results.md describes.</summary>
internal static class ResultJson
{
    public const int Format = 1;
    public const string FileName = "result.json";

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        Converters = { new FiniteOrNull(), new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static string Version { get; } = typeof(ResultJson).Assembly.GetName().Version!.ToString(3);

    public static void Write(Stream output, ExperimentResult result, RunCost? cost) =>
        Write(output, new { Format, Version, result.Name, result.Seed, result.Cells, result.Comparisons, Run = cost });

    /// <summary>Writes any of the product's JSON results, in the same style.</summary>
    public static void Write<T>(Stream output, T value)
    {
        JsonSerializer.Serialize(output, value, Options);
        output.WriteByte((byte)'\n');
    }

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
