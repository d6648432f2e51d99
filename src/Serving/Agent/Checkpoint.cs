namespace PsOrleans.Serving;

/// <summary>All that one checkpoint stores, apart from the agent, which goes on serving meanwhile.</summary>
/// <param name="Position">Where the journal ended.</param>
/// <param name="Snapshot">The snapshot's JSON.</param>
/// <param name="Unsent">The settled updates that the arm grains lack.</param>
/// <param name="RemovedPosteriors">The arm grains to delete.</param>
/// <param name="SettledPosition">The position through which all has settled.</param>
/// <param name="PruneBefore">
/// The time before which settled entries are deleted, or null to keep all, as while they are being counted.
/// </param>
internal sealed record Checkpoint(
    long Position, string Snapshot, UnsentUpdates[] Unsent, int[] RemovedPosteriors, long SettledPosition, long? PruneBefore)
{
    /// <summary>Null for a model whose snapshots have no parts.</summary>
    public SnapshotParts? Parts { get; private init; }

    /// <param name="agent">The agent.</param>
    /// <param name="lastSnapshot">The position of its last snapshot.</param>
    public static Checkpoint Take(ServedAgent agent, long lastSnapshot)
    {
        var snapshot = agent.Snapshot;
        var pruneBefore = agent.PruneBefore;
        snapshot.RecentRequests?.RemoveBefore(pruneBefore);
        var checkpoint = new Checkpoint(
            snapshot.Position,
            AgentSnapshot.Format.Write(snapshot, snapshot.FormatNumber),
            [.. agent.Posteriors.Replicas.Where(each => each.Value.HasUnsent).Select(each => each.Value.TakeUnsent(each.Key))],
            [.. snapshot.RemovedPosteriors],
            snapshot.SettledPosition,
            agent.Results.Backfill is null ? pruneBefore : null)
        {
            Parts = agent.Parts == PartLayout.ByFilter ? agent.Posteriors.TakeUnstoredParts(lastSnapshot) : null,
        };
        snapshot.RemovedPosteriors.Clear();
        return checkpoint;
    }
}
