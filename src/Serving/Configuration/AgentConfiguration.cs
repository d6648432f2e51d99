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

    /// <summary>The id of every arm that a request offered, and that the agent does not list.</summary>
    public const int UnlistedArmId = 0;

    // Small enough for any language's JSON.
    private const long MaxSeed = 1L << 53;

    // An agent is slow with more arms, or with more bytes of their features in memory.
    private const int MaxQuickArms = 100;
    private const int MaxQuickFeatureBytes = 100_000;
    private const int BytesPerFeatureCharacter = 20;

    private readonly ServedCatalog _catalog;
    private readonly Lineage _lineage;

    private AgentConfiguration(ServedCatalog catalog, AgentDescription description, int[] armIds, Lineage lineage)
    {
        _catalog = catalog;
        _lineage = lineage;
        Description = description;
        ArmIds = armIds;
        Arms = new ArmLookup([.. description.Arms.Select(arm => arm.Name!)]);
        var featureLength = Model.ListedFeatures.Sum(features => features?.ToJsonString().Length ?? 0L);
        ListedFeatureBytes = BytesPerFeatureCharacter * featureLength;
        IsSlow = Arms.Count > MaxQuickArms || Model.HasSlowSteps || ListedFeatureBytes > MaxQuickFeatureBytes;
    }

    /// <summary>Whether its work belongs off the thread pool.</summary>
    public bool IsSlow { get; }

    /// <summary>Roughly the memory that its arms' named features take.</summary>
    public long ListedFeatureBytes { get; }

    public AgentDescription Description { get; }

    /// <summary>
    /// The description for callers. It leaves out a drawn seed, so that a copy of the agent gets one of its own.
    /// </summary>
    public AgentDescription PublicDescription =>
        _lineage.IsSeedDrawn ? Description with { Settings = Settings with { Seed = null } } : Description;

    public AgentSettings Settings => Description.Settings;

    public IServedModel Model => Description.Served;

    public Goal Goal => Description.Model.Goal;

    public bool IsWallClock => Settings.Clock == Clock.Wall;

    public long? RetentionMilliseconds => (long?)Settings.Retention?.TotalMilliseconds;

    public ArmLookup Arms { get; }

    /// <summary>The arms' ids, by index.</summary>
    public int[] ArmIds { get; }

    public TrafficRules Rules => field ??= new TrafficRules(Description);

    public ContextEncoder Contexts => field ??= Model.CreateContextEncoder(Arms);

    public StoredConfiguration Stored => field ??= Store();

    /// <summary>The JSON of each posterior's model, by the posterior's id.</summary>
    public IReadOnlyDictionary<int, string> PosteriorModels => field ??= Model.HasJointPosterior
        ? new Dictionary<int, string> { [JointPosteriorId] = PosteriorModelJson(armIndex: 0) }
        : Arms.AllIndexes.ToDictionary(armIndex => ArmIds[armIndex], PosteriorModelJson);

    public static AgentConfiguration Read(StoredConfiguration stored, ServedCatalog catalog)
    {
        var description = catalog.ReadStoredDescription(stored.Description);
        var settings = description.Settings with { WaitForWindow = stored.WaitForWindow ?? true };
        var lineage = new Lineage(stored.LastArmId, stored.IsSeedDrawn, stored.IsExtended);
        return new(catalog, description with { Settings = settings }, stored.ArmIds, lineage);
    }

    /// <summary>The configuration of a change in the journal.</summary>
    public static AgentConfiguration Read(Entry change, ServedCatalog catalog) =>
        Read(StoredConfiguration.Format.Read(change.Detail!), catalog);

    /// <summary>The configuration of a new agent, from a checked description.</summary>
    public static AgentConfiguration Create(AgentDescription description, ServedCatalog catalog)
    {
        var settings = description.Settings with { Seed = description.Settings.Seed ?? Random.Shared.NextInt64(MaxSeed) };
        var armCount = description.Arms.Count;
        var lineage = new Lineage(armCount, IsSeedDrawn: description.Settings.Seed is null, IsExtended: false);
        return new(catalog, description with { Settings = settings }, [.. Enumerable.Range(1, armCount)], lineage);
    }

    public int IdOfArm(int index) => index < ArmIds.Length ? ArmIds[index] : UnlistedArmId;

    /// <summary>
    /// Takes the settings and arms of a description that <see cref="AgentDescription.WithListedArms"/> gave. Arms that it does
    /// not list stay.
    /// </summary>
    public AgentConfiguration With(AgentDescription wanted)
    {
        if (ConflictWith(wanted) is { } conflict)
        {
            throw new ServingException(
                Refusal.Conflict, $"{conflict}, which cannot change. Delete it first, or use another name.");
        }

        var settings = wanted.Settings with { Seed = wanted.Settings.Seed ?? Settings.Seed };
        var lineage = _lineage with { IsSeedDrawn = _lineage.IsSeedDrawn && wanted.Settings.Seed is null };
        return With(wanted with { Settings = settings }, wanted.Arms, lineage);
    }

    /// <summary>Applies a JSON merge patch to the description.</summary>
    public AgentConfiguration Patched(JsonNode? patch)
    {
        var patched = DescriptionPatch.Apply(JsonNode.Parse(PublicDescription.ToFullJson().ToJsonString())!.AsObject(), patch);
        return With(_catalog.ReadDescription(patched).WithListedArms(_catalog));
    }

    /// <summary>The same, in <see cref="StoredConfiguration.ExtendedFormat"/>.</summary>
    public AgentConfiguration Extended() => new(_catalog, Description, ArmIds, _lineage with { IsExtended = true });

    /// <summary>Adds an arm, or replaces the one of its name.</summary>
    public AgentConfiguration WithArm(string name, JsonNode? parameters, bool isInSeconds) =>
        With(Description, [_catalog.ReadArm(Description, name, parameters, isInSeconds)], _lineage);

    public AgentConfiguration WithoutArm(string name)
    {
        if (!Arms.Contains(name))
            throw ServingException.NoSuch("arm", name);
        if (Arms.Count == 1 && !Model.TakesNamedContext)
            throw new ServingException(Refusal.Conflict, "this is the agent's last arm. Add another first, or delete the agent.");

        if (name == Settings.Control)
            throw new ServingException(Refusal.Conflict, "this arm is the control. Name another as 'control' first, or none.");

        var removed = Arms.IndexOf(name);
        if (Rules.Running is [var running] && running == removed && !Model.TakesNamedContext)
            throw new ServingException(Refusal.Conflict, "all other arms are paused. Resume one first.");

        var arms = Description.Arms.Where((_, index) => index != removed);
        return new(_catalog, Description.WithArms(arms), [.. ArmIds.Where((_, index) => index != removed)], _lineage);
    }

    private string? ConflictWith(AgentDescription wanted)
    {
        if (wanted.Model.Kind != Description.Model.Kind)
            return $"the agent's model is {Description.Model.Kind}";
        if (wanted.Settings.Clock != Settings.Clock)
            return $"the agent's clock is {Key.Word(Settings.Clock.ToString())}";
        return Model.ConflictWith(wanted.Model);
    }

    private AgentConfiguration With(AgentDescription description, IReadOnlyList<Arm> given, Lineage lineage)
    {
        var replacements = given.ToDictionary(arm => arm.Name!);
        var kept = Description.Arms.Select(arm => replacements.GetValueOrDefault(arm.Name!, arm));
        var added = given.Where(arm => !Arms.Contains(arm.Name!)).ToList();
        return new AgentConfiguration(
            _catalog,
            description.WithArms(kept.Concat(added)).Checked(_catalog),
            [.. ArmIds, .. Enumerable.Range(lineage.LastArmId + 1, added.Count)],
            lineage with { LastArmId = lineage.LastArmId + added.Count });
    }

    private StoredConfiguration Store()
    {
        var description = Description with { Settings = Settings with { WaitForWindow = false } };
        return new StoredConfiguration(JsonNode.Parse(description.ToJson())!, ArmIds, _lineage.LastArmId)
        {
            WaitForWindow = Settings.WaitForWindow,
            IsSeedDrawn = _lineage.IsSeedDrawn,
            IsExtended = _lineage.IsExtended || !Description.FitsFirstRelease(),
        };
    }

    private string PosteriorModelJson(int armIndex)
    {
        var arm = Description.Arms.ElementAtOrDefault(armIndex)?.WithoutServingRules() ?? new Arm();
        return DescriptionWriter.ToJson(Model.PosteriorModel(arm) with { Goal = default });
    }

    /// <summary>What one configuration hands on to the next, beside the description.</summary>
    private sealed record Lineage(int LastArmId, bool IsSeedDrawn, bool IsExtended);
}
