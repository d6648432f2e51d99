namespace PsOrleans.Serving;

/// <summary>The entries that a batch's requests name: those in the journal, and those that the batch has added.</summary>
internal sealed class KnownEntries
{
    // Other tenants' reads get their turns in between.
    private const int MaxKeysPerRead = 1000;

    private readonly Dictionary<(EntryKind Kind, string Id), Entry> _byId = [];
    private readonly Dictionary<string, Entry> _latestBySubject = [];
    private readonly HashSet<string> _rewardIds = [];

    public static async ValueTask<KnownEntries> Read(IJournal journal, long agent, IReadOnlyList<AgentRequest> requests)
    {
        var known = new KnownEntries();
        if (requests.All(request => request.Lookup.Count == 0))
            return known;

        var lookups = requests.Select(request => request.Lookup).Where(lookup => lookup.Count > 0).ToList();
        var ids = lookups.SelectMany(lookup => lookup.Ids).ToHashSet();
        var subjects = lookups.SelectMany(lookup => lookup.Subjects).ToHashSet();
        var namesObservations = lookups.Exists(lookup => lookup.NamesObservations);
        foreach (var some in ids.Chunk(MaxKeysPerRead))
            (await journal.Find(agent, some, namesObservations)).ForEach(known.Add);
        foreach (var some in subjects.Chunk(MaxKeysPerRead))
            (await journal.FindLatest(agent, some)).ForEach(known.Add);

        var rewards = lookups.SelectMany(lookup => lookup.RewardsWithIds);
        var rewardIds = rewards.Select(reward => RewardHandler.StoredId(known, reward)).OfType<string>().ToHashSet();
        foreach (var some in rewardIds.Chunk(MaxKeysPerRead))
            known._rewardIds.UnionWith(await journal.FindIds(agent, some));
        return known;
    }

    /// <summary>The decision or the first observation that has this id.</summary>
    public Entry? Find(EntryKind kind, string? id) => id is null ? null : _byId.GetValueOrDefault((kind, id));

    /// <summary>The latest decision of a subject that was looked up.</summary>
    public Entry? LatestOf(string? subject) => subject is null ? null : _latestBySubject.GetValueOrDefault(subject);

    public bool HasReward(string? storedId) => storedId is not null && _rewardIds.Contains(storedId);

    /// <summary>Adds an entry that has an id, or replaces it with how it now stands.</summary>
    public void Add(Entry entry)
    {
        if (entry.Kind is EntryKind.Reward or EntryKind.LateReward)
            _rewardIds.Add(entry.Id!);
        else
            _byId[(entry.Kind, entry.Id!)] = entry;

        if (entry.Subject is { } subject && !(LatestOf(subject)?.Position > entry.Position))
            _latestBySubject[subject] = entry;
    }
}
