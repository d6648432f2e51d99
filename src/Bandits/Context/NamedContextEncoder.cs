using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>
/// Turns a request's named context and features into an <see cref="EncodedContext"/>. An arm keeps the features that it was
/// listed with, except those that the request gives again.
/// </summary>
/// <param name="arms">The listed arms.</param>
/// <param name="listedFeatures">The features of each.</param>
internal sealed class NamedContextEncoder(ArmLookup arms, IReadOnlyList<JsonObject?> listedFeatures) : ContextEncoder
{
    private const string FeaturesKey = "features";

    // This many pairs take about as long as one update of a small model.
    private const int PairsPerCost = 32;

    private static readonly Field ContextField = new("context");
    private static readonly Field FeaturesField = new(FeaturesKey);

    private readonly List<FieldValue>[] _listed = [.. listedFeatures.Select(features => Read(features, FeaturesField))];

    public override double[] EncodeDecision(RawContext request, int[] offered)
    {
        string NameOf(int index) => index < arms.Count ? arms.Names[index] : request.UnlistedArms[index - arms.Count];
        Field FeaturesOf(int index) => FeaturesField[Spelling.Shorten(NameOf(index))];

        var writer = Start(request.Values, ContextField);
        var named = request.NamedFeatures is null ? null : JsonNode.Parse(request.NamedFeatures);
        foreach (var index in offered)
        {
            var name = NameOf(index);
            var given = named?[name] ?? ToJson(request.Features?.GetValueOrDefault(name));
            AddArm(writer, index, name, given is null ? [] : Read(given, FeaturesOf(index)));
        }

        // The listed features alone are within the limits of a description.
        if (request is not { Values: null, NamedFeatures: null, Features: null })
            writer.CheckPairs(ContextField, FeaturesOf);
        return writer.Written.ToArray();
    }

    public override double[] ContextOfArm(double[] decisionContext, int armIndex, int slot)
    {
        var context = new EncodedContext(decisionContext);
        return new ContextWriter().WritePlay(context.Values, context.ValuesOfArm(armIndex), slot).ToArray();
    }

    public override double[] EncodeObservation(int armIndex, RawObservation observation, Field at)
    {
        var writer = Start(observation.Values, at["context"]);
        var given = observation.NamedFeatures is { } json ? JsonNode.Parse(json) : ToJson(observation.Features);
        AddArm(writer, armIndex, observation.Arm, Read(given, at[FeaturesKey]));
        writer.CheckPairs(at["context"], _ => at[FeaturesKey]);
        return ContextOfArm(writer.Written.ToArray(), armIndex, slot: 1);
    }

    public override int CostOf(double[] context)
    {
        var encoded = new EncodedContext(context);
        var armValues = 0L;
        foreach (var arm in encoded.Arms)
            armValues += arm.Values.Length;
        return (int)(1 + ((1 + encoded.Values.Length) * armValues / PairsPerCost));
    }

    /// <summary>Flattens an arm's features. A bare list of numbers is a vector, under the name <c>features</c>.</summary>
    public static List<FieldValue> Read(JsonNode? features, Field at, List<ValueName>? names = null)
    {
        List<FieldValue> values = [];
        at.Require(features is not JsonValue, """this is a single value. Give keys with values, as in {"topic": "sport"}.""");
        if (features is JsonArray)
            features = new JsonObject { [FeaturesKey] = features.DeepClone() };
        if (features is JsonObject named)
            new NamedValueReader(values, at, names).Read(named);
        return values;
    }

    private static ContextWriter Start(string? values, Field at)
    {
        var writer = new ContextWriter();
        writer.Start();
        writer.Add(values is null ? null : JsonNode.Parse(values)!.AsObject(), at);
        return writer;
    }

    private static JsonArray? ToJson(IReadOnlyList<double>? numbers) =>
        numbers is null ? null : [.. numbers.Select(number => JsonValue.Create(number))];

    private void AddArm(ContextWriter writer, int index, string name, List<FieldValue> given)
    {
        writer.StartArm(index, name);
        if (index < arms.Count && _listed[index].Count > 0)
        {
            var replaced = given.Select(value => Math.Abs(value.Field)).ToHashSet();
            writer.Add(CollectionsMarshal.AsSpan(_listed[index].FindAll(value => !replaced.Contains(Math.Abs(value.Field)))));
        }

        writer.Add(CollectionsMarshal.AsSpan(given));
    }
}
