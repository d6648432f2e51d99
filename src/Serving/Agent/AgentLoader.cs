namespace PsOrleans.Serving;

/// <summary>Restores an agent from its snapshot, its arm grains and the journal's entries since.</summary>
internal static class AgentLoader
{
    /// <summary>The agent, or null if its journal is empty, as it is until the first change describes it.</summary>
    public static async Task<ServedAgent?> Load(AgentServices services, AgentKey key, StoredAgent stored)
    {
        var agent = stored.Snapshot is { } snapshot
            ? await FromSnapshot(services, stored.Number, AgentSnapshot.Format.Read(snapshot))
            : await FromFirstChange(services, stored);
        if (agent is null)
            return null;

        var journal = services.Journal;
        while (await journal.Read(stored.Number, agent.Snapshot.Position, stored.Position, IJournal.PageSize) is [_, ..] entries)
            entries.ForEach(agent.Apply);

        // An earlier activation may have stored a later snapshot meanwhile, and pruned entries that were yet to be read.
        if (agent.Configuration.Settings.Retention is not null && (await journal.Open(key))?.Snapshot != stored.Snapshot)
            throw AgentSession.Superseded();

        agent.Snapshot.Position = stored.Position;
        agent.Advance(stored.Time);
        return agent;
    }

    private static async Task<ServedAgent> FromSnapshot(AgentServices services, long number, AgentSnapshot snapshot)
    {
        var agent = new ServedAgent(snapshot, services.Catalog);
        if (agent.HasArmStates && !snapshot.HasArmStates)
            await PosteriorUpgrade.Run(services.Arms, number, agent);

        if (snapshot.Unsettled.ArrivalOrder?.GetValueOrDefault(AgentConfiguration.JointPosteriorId)?.Parts is { } parts)
        {
            var stored = await services.Journal.ReadSnapshotParts(number, snapshot.Position) ?? throw AgentSession.Superseded();
            stored.ForEach(part => parts[part.Id] = part.Values!);
        }

        int[] ids = [.. agent.Configuration.PosteriorModels.Keys];
        var posteriors = await Task.WhenAll(ids.Select(id => services.Arms.Read(number, id)));
        foreach (var (id, posterior) in ids.Zip(posteriors))
            agent.Posteriors.Restore(id, posterior ?? throw AgentSession.Superseded());
        return agent;
    }

    private static async Task<ServedAgent?> FromFirstChange(AgentServices services, StoredAgent stored)
    {
        if (await services.Journal.Read(stored.Number, after: 0, stored.Position, limit: 1) is not [var first])
            return null;
        var snapshot = new AgentSnapshot { Configuration = StoredConfiguration.Format.Read(first.Detail!) };
        return new ServedAgent(snapshot, services.Catalog);
    }
}
