using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>
/// An agent's arms and settings at one time. An arm's index is its position in the present list. Its id counts from 1 and is
/// never used again, so an arm that is removed and added again is a new arm.
/// </summary>
internal sealed class AgentConfiguration
{
    /// <summary>The id of a posterior that all arms share. An arm's own posterior has the arm's id.</summary>
    public const int JointPosteriorId = 0;

    // Small enough for any language's JSON.
    private const long MaxSeed = 1L << 53;

    private readonly ServedCatalog _catalog;
    private readonly int _lastArmId;

    private AgentConfiguration(ServedCatalog catalog, AgentDescription description, int[] armIds, int lastArmId)
    {
        _catalog = catalog;
        _lastArmId = lastArmId;
        Description = description;
        ArmIds = armIds;
        Arms = new ArmLookup([.. description.Arms.Select(arm => arm.Name!)]);
    }

    public AgentDescription Description { get; }

    public AgentSettings Settings => Description.Settings;

    public IServedModel Model => Description.Served;

    public Goal Goal => Description.Model.Goal;

    public bool IsWallClock => Settings.Clock == Clock.Wall;

    public long? RetentionMilliseconds => (long?)Settings.Retention?.TotalMilliseconds;

    public ArmLookup Arms { get; }

    /// <summary>The arms' ids, by index.</summary>
    public int[] ArmIds { get; }

    public ContextEncoder Contexts => field ??= Model.CreateContextEncoder(Arms);

    public StoredConfiguration Stored => field ??= new(JsonNode.Parse(Description.ToJson())!, ArmIds, _lastArmId);

    /// <summary>The JSON of each posterior's model, by the posterior's id.</summary>
    public IReadOnlyDictionary<int, string> PosteriorModels => field ??= Model.HasJointPosterior
        ? new Dictionary<int, string> { [JointPosteriorId] = PosteriorModelJson(armIndex: 0) }
        : Arms.AllIndexes.ToDictionary(armIndex => ArmIds[armIndex], PosteriorModelJson);

    public static AgentConfiguration Read(StoredConfiguration stored, ServedCatalog catalog) =>
        new(catalog, catalog.ReadDescription(stored.Description), stored.ArmIds, stored.LastArmId);

    /// <summary>The configuration of a change in the journal.</summary>
    public static AgentConfiguration Read(Entry change, ServedCatalog catalog) =>
        Read(StoredConfiguration.Format.Read(change.Detail!), catalog);

    /// <summary>The configuration of a new agent, from a checked description.</summary>
    public static AgentConfiguration Create(AgentDescription description, ServedCatalog catalog)
    {
        var settings = description.Settings with { Seed = description.Settings.Seed ?? Random.Shared.NextInt64(MaxSeed) };
        var armCount = description.Arms.Count;
        return new(catalog, description with { Settings = settings }, [.. Enumerable.Range(1, armCount)], armCount);
    }

    /// <summary>Takes a checked description's settings and arms. Arms that it does not list stay.</summary>
    public AgentConfiguration With(AgentDescription wanted)
    {
        if (ConflictWith(wanted) is { } conflict)
        {
            throw new ServingException(
                Refusal.Conflict, $"{conflict}, which cannot change. Delete it first, or use another name.");
        }

        var settings = wanted.Settings with { Seed = wanted.Settings.Seed ?? Settings.Seed };
        return With(wanted with { Settings = settings }, wanted.Arms);
    }

    /// <summary>Adds an arm, or replaces the one of its name.</summary>
    public AgentConfiguration WithArm(string name, JsonNode? parameters, bool isInSeconds) =>
        With(Description, [_catalog.ReadArm(Description, name, parameters, isInSeconds)]);

    public AgentConfiguration WithoutArm(string name)
    {
        if (!Arms.Contains(name))
            throw ServingException.NoSuch("arm", name);
        if (Arms.Count == 1)
            throw new ServingException(Refusal.Conflict, "this is the agent's last arm. Add another first, or delete the agent.");

        var removed = Arms.IndexOf(name);
        var arms = Description.Arms.Where((_, index) => index != removed);
        return new(_catalog, Description.WithArms(arms), [.. ArmIds.Where((_, index) => index != removed)], _lastArmId);
    }

    private string? ConflictWith(AgentDescription wanted)
    {
        if (wanted.Model.Kind != Description.Model.Kind)
            return $"the agent's model is {Description.Model.Kind}";
        if (wanted.Settings.Clock != Settings.Clock)
            return $"the agent's clock is {Key.Word(Settings.Clock.ToString())}";
        return Model.ConflictWith(wanted.Model);
    }

    private AgentConfiguration With(AgentDescription description, IReadOnlyList<Arm> given)
    {
        var replacements = given.ToDictionary(arm => arm.Name!);
        var kept = Description.Arms.Select(arm => replacements.GetValueOrDefault(arm.Name!, arm));
        var added = given.Where(arm => !Arms.Contains(arm.Name!)).ToList();
        return new AgentConfiguration(
            _catalog,
            description.WithArms(kept.Concat(added)).Checked(_catalog),
            [.. ArmIds, .. Enumerable.Range(_lastArmId + 1, added.Count)],
            _lastArmId + added.Count);
    }

    private string PosteriorModelJson(int armIndex) =>
        DescriptionWriter.ToJson(Model.PosteriorModel(Description.Arms[armIndex]) with { Goal = default });
}
