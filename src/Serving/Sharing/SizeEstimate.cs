namespace PsOrleans.Serving;

/// <summary>Roughly how many bytes an agent takes, in memory and in a checkpoint.</summary>
internal static class SizeEstimate
{
    // The activation, the queue, the belief and the snapshot of an agent with no arms.
    private const int AgentBytes = 16_000;

    private const int ArmGrainBytes = 4000;
    private const int ArmBytes = 800;
    private const int PosteriorBytes = 400;
    private const int InteractionBytes = 180;
    private const int SampleBytes = 100;
    private const int PoolBytes = 120;

    // A posterior's numbers are held by two replicas, and its filter and the belief work on arrays of the same size.
    private const int CopiesOfState = 10;

    // The replicas share most of their parts.
    private const double CopiesOfParts = 1.5;

    public static long InMemory(ServedAgent agent)
    {
        var snapshot = agent.Snapshot;
        var unsettled = snapshot.Unsettled;
        double bytes = AgentBytes + (ArmBytes * (agent.Configuration.Arms.Count + (agent.Results.Unlisted?.Arms.Count ?? 0)));
        var interactionBytes = InteractionBytes + BytesOf(unsettled.Recent.LastOrDefault()?.Context);
        bytes += unsettled.Recent.Count * interactionBytes;
        foreach (var replica in agent.Posteriors.Replicas.Values)
        {
            var posterior = replica.Current;
            bytes += PosteriorBytes + (CopiesOfState * BytesOf(posterior.State)) + (CopiesOfParts * BytesOfParts(posterior));
            bytes += replica.UnsentCount * interactionBytes;
        }

        bytes += unsettled.ArrivalOrder?.Values.Sum(BytesOfParts) ?? 0;
        var pools = unsettled.Backlog.Blocks.Sum(block => block.Rewards.Count + block.Reported.Count + block.Unreported.Count);
        bytes += (double)pools * PoolBytes;
        bytes += snapshot.History.Samples.Count * (SampleBytes + BytesOf(snapshot.History.Samples.LastOrDefault()?.Values));
        bytes += sizeof(char) * (snapshot.RecentRequests?.Requests.Sum(request => request.Length) ?? 0);
        return (long)(bytes + agent.Configuration.ListedFeatureBytes);
    }

    /// <summary>An arm grain that holds this posterior.</summary>
    public static long InMemory(Posterior? posterior) => ArmGrainBytes + (posterior is null ? 0 : Stored(posterior));

    /// <summary>The most that a checkpoint writes of an agent's posteriors.</summary>
    public static long StoredPosteriors(ServedAgent agent) =>
        agent.Posteriors.Replicas.Values.Where(replica => replica.HasUnsent).Sum(replica => Stored(replica.Settled));

    private static long Stored(Posterior posterior) => PosteriorBytes + BytesOf(posterior.State) + BytesOfParts(posterior);

    private static long BytesOfParts(Posterior posterior) => posterior.Parts?.Values.Sum(BytesOf) ?? 0;

    private static long BytesOf(double[]? numbers) => sizeof(double) * (numbers?.LongLength ?? 0);
}
