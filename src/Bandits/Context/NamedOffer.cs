using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PsOrleans.Bandits;

/// <summary>Checks and encodes what a <see cref="ContextualAgent"/> is given. An arm's index is its place in the offer.</summary>
internal sealed class NamedOffer(ContextualModel model)
{
    // The arms' probabilities are worked out on the stack.
    private const int MaxArms = 1_000;

    private static readonly Field ContextField = new("context");
    private static readonly Field ArmsField = new("arms");
    private static readonly Field FeaturesField = new("features");

    // Names are spelt as a JSON client would send them, and an enum is a category.
    private static readonly JsonSerializerOptions Options =
        new() { PropertyNamingPolicy = JsonNamingPolicy.CamelCase, Converters = { new JsonStringEnumConverter() } };

    private readonly IReadOnlyList<string> _listedArms = model.ArmNames();
    private readonly Dictionary<string, FieldValue[]> _listed = model.ArmNames().Zip(model.ListedValues()).ToDictionary();
    private readonly ContextWriter _offer = new();
    private readonly ContextWriter _play = new();

    public IReadOnlyList<string> Arms { get; private set; } = [];

    /// <summary>The context with all arms on offer.</summary>
    public ReadOnlySpan<double> Encoded => _offer.Written;

    /// <exception cref="BadInputException">A value is not valid, or past a limit.</exception>
    public void Read(object? context, IReadOnlyList<string>? arms, object? features)
    {
        Arms = arms ?? _listedArms;
        ArmsField.Require(Arms.Count > 0, "there are none. Offer at least one, or list them in the model.");
        ArmsField.RequireAtMost(Arms.Count, MaxArms, "arms on offer");
        ArmsField.Require(!Arms.Any(string.IsNullOrWhiteSpace), "a name is empty. Give each arm one.");
        ArmsField.RequireDistinct(Arms, "arms");

        var byArm = AsObject(features, FeaturesField);
        FeaturesField.Require(
            byArm?.All(entry => entry.Value is null or JsonObject) != false,
            """put each arm's features under its name, as in {"story": {"topic": "sport"}}.""");

        _offer.Start();
        _offer.Add(AsObject(context, ContextField), ContextField);
        foreach (var (index, arm) in Arms.Index())
        {
            var own = byArm?[arm];
            _offer.StartArm(index, own is null && _listed.TryGetValue(arm, out var listed) ? listed : [FieldValue.OfArm(arm)]);
            if (own is not null)
                _offer.Add(own.AsObject(), FeaturesField[arm]);
        }

        _offer.CheckPairs(ContextField, index => FeaturesField[Arms[index]]);
    }

    /// <summary>The context with one arm, in a slot.</summary>
    public double[] PlayOf(int arm, int slot)
    {
        var offer = new EncodedContext(Encoded);
        return _play.WritePlay(offer.Values, offer.ValuesOfArm(arm), slot).ToArray();
    }

    private static JsonObject? AsObject(object? values, Field at)
    {
        if (values is null or JsonObject)
            return (JsonObject?)values;

        try
        {
            return JsonSerializer.SerializeToNode(values, Options) as JsonObject
                ?? throw at.Error("""this is not an object. Give names with values, as in new { device = "phone" }.""");
        }
        catch (Exception error) when (error is ArgumentException or JsonException or NotSupportedException)
        {
            throw at.Error($"this cannot be written as JSON. Check that every number is finite. {error.Message}");
        }
    }
}
