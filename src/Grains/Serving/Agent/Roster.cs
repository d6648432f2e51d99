using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>A roster as the journal and snapshots hold it.</summary>
/// <param name="Description">The agent, as a request would describe it.</param>
/// <param name="Numbers">Each arm's number.</param>
/// <param name="LastNumber">The highest that was ever given.</param>
internal sealed record StoredRoster(JsonNode Description, int[] Numbers, int LastNumber);

/// <summary>
/// An agent's arms and settings at one time. Arms are numbered from 1, and one that is added again is a new arm.
/// </summary>
internal sealed class Roster
{
    private readonly Dictionary<string, int> _places;
    private readonly int _lastNumber;

    private Roster(AgentDescription description, int[] numbers, int lastNumber)
    {
        (Description, Numbers, _lastNumber) = (description, numbers, lastNumber);
        Names = [.. description.Arms.Select(arm => arm.Name!)];
        _places = Names.Index().ToDictionary(arm => arm.Item, arm => arm.Index);
        All = [.. Enumerable.Range(0, numbers.Length)];
    }

    public AgentDescription Description { get; }

    public AgentSettings Settings => Description.Settings;

    /// <summary>The model, where its arms share weights.</summary>
    public FeatureModel? Shared => Description.Model as FeatureModel;

    public string[] Names { get; }

    public int[] Numbers { get; }

    /// <summary>Every arm's place in the lists.</summary>
    public int[] All { get; }

    /// <summary>
    /// Every arm's own features, which are zeros where it takes them from requests, or null for a model with none.
    /// </summary>
    public double[]? ListedFeatures =>
        field ??= Shared?.Arms.SelectMany(arm => arm.Features ?? new double[Shared.Weights.Count]).ToArray();

    public StoredRoster Stored => field ??= new(JsonNode.Parse(Description.ToJson())!, Numbers, _lastNumber);

    /// <summary>The JSON of each track's model. It leaves out what a posterior does not depend on.</summary>
    public Dictionary<int, string> Laws => field ??= Shared is { } shared
        ? new() { [0] = Law(shared with { Contexts = Contexts.Gaussian }, new FeatureArm()) }
        : All.ToDictionary(
            place => Numbers[place], place => Law(Description.Model, Description.Arms[place] with { Name = null }));

    public static Roster Of(StoredRoster stored) =>
        new(AgentDescription.Read(stored.Description), stored.Numbers, stored.LastNumber);

    /// <summary>The roster of a new agent.</summary>
    public static Roster Of(AgentDescription description)
    {
        description = Checked(
            description with { Settings = description.Settings with { Seed = description.Settings.Seed ?? NewSeed() } });
        return new Roster(description, [.. Enumerable.Range(1, description.Arms.Count)], description.Arms.Count);
    }

    public bool Has(string name) => _places.ContainsKey(name);

    public int PlaceOf(string? name, Field at) => name is not null && _places.TryGetValue(name, out var place)
        ? place
        : throw at.Error($"the agent has no arm '{Spelling.Shorten(name ?? "")}'. "
            + $"{Spelling.Suggest(name ?? "", Names[..Math.Min(20, Names.Length)])}");

    /// <summary>The roster with a description's settings and arms. Arms that it does not list stay.</summary>
    public Roster With(AgentDescription description)
    {
        var (was, now) = (Description, description);
        Require(now.Model.Kind == was.Model.Kind, $"the agent's model is {was.Model.Kind}");
        Require(now.Settings.Clock == Settings.Clock, $"the agent's clock is {Key.Word(Settings.Clock.ToString())}");
        Require(
            Shared is null || Priors(Shared).SequenceEqual(Priors((FeatureModel)now.Model)),
            "the agent's weights differ in their number, mean or sd");
        return With(now with { Settings = now.Settings with { Seed = now.Settings.Seed ?? Settings.Seed } }, now.Arms);

        static IEnumerable<(double, double)> Priors(FeatureModel model) =>
            model.Weights.Select(weight => (weight.Mean, weight.Sd));

        static void Require(bool same, string difference)
        {
            if (!same)
            {
                throw new ServingException(
                    Refusal.Conflict, $"{difference}, which cannot change. Delete it first, or use another name.");
            }
        }
    }

    public Roster With(Arm arm) => With(Description, [arm]);

    public Roster Without(string name)
    {
        if (!_places.TryGetValue(name, out var place))
            throw ServingException.NoSuch("arm", name);
        if (Names.Length == 1)
            throw new ServingException(Refusal.Conflict, "this is the agent's last arm. Add another first, or delete the agent.");
        var arms = Description.Arms.Where((_, index) => index != place);
        return new Roster(Description.WithArms(arms), [.. Numbers[..place], .. Numbers[(place + 1)..]], _lastNumber);
    }

    public static AgentDescription Checked(AgentDescription description)
    {
        description = description.Checked();
        foreach (var (index, arm) in description.Arms.Index())
            Contracts.Names.Check(arm.Name, new Field("arms")[index]);
        return description;
    }

    // Small enough for any language's JSON.
    private static long NewSeed() => Random.Shared.NextInt64(1L << 53);

    private static string Law(Model model, Arm arm)
    {
        model = model is Ar1Model ar1 ? ar1 with { Clip = null } : model;
        return DescriptionWriter.ToJson(((IServedModel)model).WithArms([arm]) with { Goal = default });
    }

    private Roster With(AgentDescription description, IReadOnlyList<Arm> given)
    {
        var replacements = given.ToDictionary(arm => arm.Name!);
        var added = given.Where(arm => !Has(arm.Name!)).ToList();
        var arms = Description.Arms.Select(arm => replacements.GetValueOrDefault(arm.Name!, arm)).Concat(added);
        return new Roster(
            Checked(description.WithArms(arms)),
            [.. Numbers, .. Enumerable.Range(_lastNumber + 1, added.Count)],
            _lastNumber + added.Count);
    }
}
