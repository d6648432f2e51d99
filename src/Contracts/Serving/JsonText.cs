using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PsOrleans.Contracts;

/// <summary>A message keeps a JSON object as compact text, which cannot change and which Orleans can send.</summary>
internal static class JsonText
{
    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static JsonObject? Read(string? json) => json is null ? null : JsonNode.Parse(json)!.AsObject();

    public static string? Write(JsonObject? value) => value?.ToJsonString(Unescaped);
}
