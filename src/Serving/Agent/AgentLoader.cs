using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>Restores an agent from its snapshot, its arm grains and the journal's entries since.</summary>
internal sealed class AgentLoader(AgentServices services, AgentKey key, StoredAgent stored)
{
    // Longer JSON, or more entries, are read off the thread pool.
    private const int MaxQuickLength = 50_000;
    private const int MaxQuickEntries = 1000;

    // Replaying takes about so many samples for the agent's history. They are costly, and a snapshot has all but the latest.
    private const int SamplesOfWholeJournal = 16;
    private const int SamplesAfterSnapshot = 3;

    private readonly TenantShare _share = services.Shares.Of(key.Tenant);

    private IJournal Journal => services.Journal;

    /// <summary>The agent, or null if its journal is empty, as it is until the first change describes it.</summary>
    public async Task<ServedAgent?> Load()
    {
        var firstPage = stored.Snapshot is null ? await ReadPage(after: 0) : null;
        if ((stored.Snapshot ?? firstPage!.FirstOrDefault()?.Detail) is not { } json)
            return null;

        await _share.LeavePoolIf(json.Length > MaxQuickLength);
        var start = Stopwatch.GetTimestamp();
        var snapshot = stored.Snapshot is null
            ? new AgentSnapshot { Configuration = StoredConfiguration.Format.Read(json) }
            : AgentSnapshot.Format.Read(json);
        var agent = new ServedAgent(snapshot, services.Catalog);
        _share.CountWork(start);

        var model = agent.Configuration.Model;
        var mayBeLarge = model.TakesNamedContext && stored.Snapshot is not null;
        var hasManyEntries = stored.Position - snapshot.Position > MaxQuickEntries;
        if (!agent.Configuration.IsSlow && !model.IsSlowToPrepare && !mayBeLarge && !hasManyEntries)
            return await Restore(agent, firstPage);

        // Each takes memory before it can be measured.
        await _share.SlowLoads.WaitAsync();
        try
        {
            services.Shares.Memory.Admit(_share);
            await _share.LeavePool();
            return await Restore(agent, firstPage);
        }
        finally
        {
            _share.SlowLoads.Release();
        }
    }

    private async Task<ServedAgent> Restore(ServedAgent agent, List<Entry>? firstPage)
    {
        if (stored.Snapshot is not null)
            await ReadPosteriors(agent);

        var sampleCount = stored.Snapshot is null ? SamplesOfWholeJournal : SamplesAfterSnapshot;
        var samples = new ReplaySampler(agent, interval: (stored.Position - agent.Snapshot.Position) / sampleCount);
        var page = firstPage ?? await ReadPage(agent.Snapshot.Position);
        for (; page.Count > 0; page = await ReadPage(page[^1].Position))
        {
            await _share.LeavePoolIf(agent.IsSlowToApply(page));
            var start = Stopwatch.GetTimestamp();
            foreach (var entry in page)
            {
                agent.Apply(entry);
                samples.After(entry, key);
            }

            _share.CountWork(start);
        }

        // An earlier activation may have stored a later snapshot meanwhile, and pruned entries that were yet to be read.
        if (agent.Configuration.Settings.Retention is not null && (await Journal.Open(key))?.Snapshot != stored.Snapshot)
            throw AgentSession.Superseded();

        agent.Snapshot.Position = stored.Position;
        agent.Advance(stored.Time);
        agent.Posteriors.RebuildAtNextUse();
        return agent;
    }

    private async Task<List<Entry>> ReadPage(long after) =>
        after < stored.Position ? await Journal.Read(stored.Number, after, stored.Position, IJournal.PageSize) : [];

    private async Task ReadPosteriors(ServedAgent agent)
    {
        var snapshot = agent.Snapshot;
        if (agent.HasArmStates && !snapshot.HasArmStates)
            await PosteriorUpgrade.Run(services.Arms, stored.Number, agent);

        if (snapshot.Unsettled.ArrivalOrder?.GetValueOrDefault(AgentConfiguration.JointPosteriorId)?.Parts is { } parts)
        {
            var rows = await Journal.ReadSnapshotParts(stored.Number, snapshot.Position) ?? throw AgentSession.Superseded();
            rows.ForEach(part => parts[part.Id] = part.Values!);
        }

        foreach (var ids in agent.Configuration.PosteriorModels.Keys.Chunk(IArmGrains.MaxCallsAtOnce))
        {
            var posteriors = await Task.WhenAll(ids.Select(id => services.Arms.Read(stored.Number, id)));
            foreach (var (id, posterior) in ids.Zip(posteriors))
                agent.Posteriors.Restore(id, posterior ?? throw AgentSession.Superseded());
        }
    }
}
