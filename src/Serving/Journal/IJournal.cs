namespace PsOrleans.Serving;

/// <summary>
/// The truth about agents, each under a number that is never used again. A write is durable when its task ends. If the database
/// fails, the task ends in a <see cref="ServingException"/>, and a write may or may not have happened.
/// </summary>
internal interface IJournal
{
    /// <summary>How many entries an agent reads at a time.</summary>
    const int PageSize = 2048;

    /// <summary>The same journal, whose reads and writes wait their turn as this tenant's.</summary>
    IJournal ForTenant(long tenant) => this;

    Task<StoredAgent?> Open(AgentKey key);

    /// <summary>Adds entries, and returns false without them if the journal no longer ends where they start.</summary>
    Task<bool> Append(Append append);

    /// <summary>
    /// The first entries after one position and through another. Large ones may leave a page short of its limit.
    /// </summary>
    Task<List<Entry>> Read(long agent, long after, long through, int limit);

    /// <summary>The same for decisions and observations alone, each with the reward that it has by now.</summary>
    Task<List<Entry>> ReadInteractions(long agent, long after, long through, int limit);

    /// <summary>The same for changes alone.</summary>
    Task<List<Entry>> ReadChanges(long agent, long after, long through, int limit);

    /// <summary>The decisions, with their rewards, and the batches of observations that have any of these ids.</summary>
    /// <remarks>Unless <paramref name="hasBatches"/> is set, a batch with the id of a decision may be left out.</remarks>
    Task<List<Entry>> Find(long agent, IReadOnlyCollection<string> ids, bool hasBatches);

    /// <summary>The latest decision of each of these subjects that has one, with its reward.</summary>
    Task<List<Entry>> FindLatest(long agent, IReadOnlyCollection<string> subjects);

    /// <summary>Those of these ids that an entry has as its caller's.</summary>
    Task<List<string>> FindIds(long agent, IReadOnlyCollection<string> ids);

    /// <summary>The last position before a time, given the journal's end.</summary>
    Task<long> PositionBefore(long agent, long time, long end);

    /// <summary>
    /// Stores a snapshot, unless a later one is stored. Returns false if its parts are changes to one that is no longer stored.
    /// </summary>
    Task<bool> SaveSnapshot(long agent, long position, string snapshot, SnapshotParts? parts = null);

    /// <summary>The parts of the snapshot at a position, or null if that is no longer the stored one.</summary>
    Task<List<StoredPart>?> ReadSnapshotParts(long agent, long position);

    /// <summary>Deletes all but changes, after one position and through another, that are from before a time.</summary>
    /// <returns>Where the next pruning can start, and the time of the oldest entry that it could delete.</returns>
    Task<(long Through, long? Oldest)> Prune(long agent, long after, long through, long before);

    Task<Posterior?> ReadPosterior(long agent, int posteriorId);

    /// <summary>Stores a posterior and these of its parts, unless a later one is stored.</summary>
    Task SavePosterior(long agent, int posteriorId, Posterior posterior, StoredPart[] parts);

    Task DeletePosterior(long agent, int posteriorId);

    /// <summary>Deletes an agent with all its data.</summary>
    Task Delete(long agent);
}

/// <param name="Number">The agent's number.</param>
/// <param name="Tenant">Its tenant's name, or null for a live trial.</param>
/// <param name="Position">Where its journal ends.</param>
/// <param name="Time">The time of its last append.</param>
/// <param name="Snapshot">Its latest snapshot, if it has one.</param>
internal sealed record StoredAgent(long Number, string? Tenant, long Position, long Time, string? Snapshot);

/// <summary>
/// Moves the end of a journal on. With no entries it only proves that the writer is not stale, and records the time.
/// </summary>
/// <param name="Agent">The agent's number.</param>
/// <param name="After">Where the writer takes the journal to end.</param>
/// <param name="Through">Where it ends afterwards, which is further on.</param>
/// <param name="Time">The agent's time.</param>
/// <param name="Retention">Its retention in milliseconds, by which idle agents are found and pruned.</param>
/// <param name="Entries">The entries, in order.</param>
internal sealed record Append(long Agent, long After, long Through, long Time, long? Retention, IReadOnlyList<Entry> Entries);

/// <summary>The parts of the posterior in a snapshot, where its model has such parts.</summary>
/// <param name="ChangedSince">The position of the snapshot that has the other parts, or null if these are all.</param>
/// <param name="Parts">The parts.</param>
internal sealed record SnapshotParts(long? ChangedSince, StoredPart[] Parts);
