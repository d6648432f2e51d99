using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>Says which fields of an agent's recent requests matter, and how fast each drifts.</summary>
internal sealed class FieldSummary
{
    private const int MaxShown = 50;

    // Every field of the context is paired with every feature, so the features that are looked at are few.
    private const int MaxFeatures = 64;

    // By the fields' hashes.
    private readonly Dictionary<double, (FieldValue Value, string Name)> _context = [];
    private readonly Dictionary<double, (FieldValue Value, string Name)> _features = [];
    private readonly Dictionary<string, CommonValues> _values = [];

    private FieldSummary(ServedAgent agent, BeliefSummary beliefs)
    {
        foreach (var (index, situation) in beliefs.Situations.Index())
        {
            AddContext(situation.Request.Context, index);
            if (JsonText.Read(situation.Request.NamedFeatures) is { } features)
                AddFeatures(situation.Offer.Names.Select(arm => features[arm]));
        }

        AddFeatures(agent.Configuration.Model.ListedFeatures);
    }

    /// <summary>Those that matter most come first. Null unless the agent's model takes named context.</summary>
    public static FieldState[]? Of(RequestBatch batch, BeliefSummary beliefs)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        if (!configuration.Model.TakesNamedContext)
            return null;

        var summary = new FieldSummary(agent, beliefs);
        var secondsPerStep = agent.Snapshot.Requests.Forecast(configuration.IsWallClock).SecondsPerStep;
        var effects = batch.View(summary.AllFields(), unlistedArms: 1).Belief.FieldEffects()
            .Where(effect => effect.Field != FieldValue.ArmField)
            .Select(effect => (Effect: effect, (effect.IsOfArms ? summary._features : summary._context)[effect.Field].Name))
            .OrderByDescending(field => field.Effect.Probability * field.Effect.Size)
            .DistinctBy(field => (field.Name, field.Effect.IsOfArms));
        return
        [
            .. effects.Take(MaxShown).Select(field => new FieldState
            {
                Name = field.Name,
                IsFeature = field.Effect.IsOfArms,
                ChanceMatters = field.Effect.Probability,
                Effect = field.Effect.Size,
                HalfLife = AgentViews.Rounded(field.Effect.HalfLife / (secondsPerStep ?? 1)),
                HalfLifeSeconds = secondsPerStep is null ? null : AgentViews.Rounded(field.Effect.HalfLife),
                Values = field.Effect.IsOfArms ? [] : summary._values[field.Name].WithBestArms(beliefs, configuration.Goal),
            }),
        ];
    }

    private static IEnumerable<(FieldValue Value, ValueName Name)> Read(JsonNode? json)
    {
        List<ValueName> names = [];
        return NamedContextEncoder.Read(json, default, names).Zip(names);
    }

    private void AddContext(string? json, int situation)
    {
        foreach (var (value, name) in Read(JsonText.Read(json)))
        {
            if (_context.Count >= ContextLimits.Values && !_context.ContainsKey(value.Field))
                continue;
            _context[value.Field] = (value, name.Field);
            _values.TryAdd(name.Field, new CommonValues());
            _values[name.Field].Add(name.Category, value.Value, situation);
        }
    }

    private void AddFeatures(IEnumerable<JsonNode?> arms)
    {
        foreach (var (value, name) in arms.SelectMany(Read).TakeWhile(_ => _features.Count < MaxFeatures))
            _features[value.Field] = (value, name.Field);
    }

    // A made-up context that has every field, and one arm that has every feature.
    private double[] AllFields()
    {
        var writer = new ContextWriter();
        writer.Start();
        writer.Add([.. _context.Values.Select(field => field.Value)]);
        writer.StartArm(index: 0, name: "");
        writer.Add([.. _features.Values.Select(field => field.Value)]);
        return writer.Written.ToArray();
    }
}
