namespace PsOrleans.Serving;

/// <summary>
/// Takes samples for an agent's history while its journal is replayed. A quiet agent seldom stores a snapshot, and would
/// otherwise have no chart of the time since.
/// </summary>
/// <param name="agent">The agent.</param>
/// <param name="interval">How many positions of the journal lie between samples.</param>
internal sealed class ReplaySampler(ServedAgent agent, long interval)
{
    private readonly BeliefCache _beliefs = new(agent);
    private long _lastPosition = agent.LoadedPosition > 0 ? agent.LoadedPosition : -interval;

    public void After(Entry entry, AgentKey key)
    {
        var configuration = agent.Configuration;
        var isStep = entry.Kind is EntryKind.Decision or EntryKind.Observation;
        if (!isStep || entry.Position - _lastPosition < interval || configuration.IsSlow || configuration.Model.IsSlowToPrepare)
            return;

        _lastPosition = entry.Position;
        new RequestBatch(key, agent, _beliefs, new KnownEntries()).SampleIfDue();
    }
}
