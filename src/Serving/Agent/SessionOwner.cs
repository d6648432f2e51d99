using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace PsOrleans.Serving;

/// <summary>Holds an agent's session: loads it when it is needed, and drops it after an error. One caller at a time.</summary>
internal sealed partial class SessionOwner(AgentKey key, AgentServices services, ILogger log)
{
    private AgentSession? _session;

    public TenantShare Share { get; } = services.Shares.Of(key.Tenant);

    /// <summary>Its place in the silo's memory, if it has a grain.</summary>
    public Resident? Resident { get; init; }

    public bool IsLoaded => _session is not null;

    /// <inheritdoc cref="AgentSession.IsSlow"/>
    public bool IsSlow => _session?.IsSlow == true;

    public bool WantsCheckpoint => _session?.WantsCheckpoint == true;

    private Task Storing => _session?.Storing ?? Task.CompletedTask;

    /// <summary>Brings the agent into memory, and says whether there is one.</summary>
    public async ValueTask<bool> Load()
    {
        if (Storing.Exception is { } error)
            Drop(error.GetBaseException());
        if (_session is not null)
            return true;

        services.Shares.Memory.Admit(Share);
        if (await Open() is { } stored && await new AgentLoader(services, key, stored).Load() is { } agent)
            Keep(new AgentSession(services, key, stored, agent));
        return _session is not null;
    }

    /// <summary>The session that <see cref="Load"/> found, at the present time.</summary>
    public AgentSession Get()
    {
        var session = _session ?? throw NoSuchAgent();
        var start = Stopwatch.GetTimestamp();
        session.Agent.Advance(services.Time);
        Share.CountWork(start);
        return session;
    }

    public async ValueTask<AgentSession> LoadAndGet()
    {
        await Load();
        return Get();
    }

    /// <summary>Does what is due with no request, and says whether there may be more to do at once.</summary>
    /// <param name="catchesUp">Whether to read a page of what is left to read from the journal.</param>
    public async Task<bool> Maintain(bool catchesUp)
    {
        if (_session is null || !await Load())
            return false;

        await Share.LeavePoolIf(IsSlow);
        var session = Get();
        var hasMore = catchesUp && await session.CatchUp.Step();
        if (session.WantsCheckpoint)
            await session.Checkpoint();
        if (session.HasWorkAhead)
            Resident?.WantsTick = true;
        Measure();
        return hasMore;
    }

    /// <summary>Describes an agent that its tenant has listed, and whose journal is empty.</summary>
    /// <param name="description">A checked description.</param>
    public async Task<AgentState> Create(AgentDescription description)
    {
        var stored = await Open() ?? throw NoSuchAgent();
        if (stored.Position > 0)
            throw AgentSession.Superseded();

        services.Shares.Memory.Admit(Share);
        var configuration = AgentConfiguration.Create(description, services.Catalog);
        var agent = new ServedAgent(new AgentSnapshot { Configuration = configuration.Stored }, services.Catalog);
        agent.Advance(services.Time);
        var session = new AgentSession(services, key, stored with { Time = agent.Now }, agent);
        var batch = await session.BeginBatch([]);
        var state = ConfigurationHandler.Start(batch);
        Keep(session);
        await session.Commit(batch);
        return state;
    }

    /// <summary>Changes the agent's arms or settings.</summary>
    /// <param name="change">Gives the next configuration from the present one.</param>
    /// <param name="countArms">Tells the tenant how many arms the agent has, which its quota may refuse.</param>
    public async Task<AgentState> Reconfigure(Func<AgentConfiguration, AgentConfiguration> change, Func<int, Task> countArms)
    {
        var session = await LoadAndGet();
        var earlierArms = session.Agent.Configuration.Arms.Count;
        var next = change(session.Agent.Configuration);
        if (next.Arms.Count > earlierArms)
            await countArms(next.Arms.Count);

        var batch = await session.BeginBatch([]);
        var state = ConfigurationHandler.ChangeTo(batch, next);
        Measure();
        await session.Commit(batch);
        if (next.Arms.Count < earlierArms)
            await countArms(next.Arms.Count);
        return state;
    }

    public async Task Delete()
    {
        var stored = await Open() ?? throw NoSuchAgent();
        Drop();
        await services.Journal.Delete(stored.Number);
    }

    /// <summary>
    /// Drops the session once its snapshot is stored. One that landed during the next load would fail that load.
    /// </summary>
    public async Task Unload()
    {
        await Task.WhenAny(Storing);
        Drop();
    }

    /// <summary>Forgets the session, so that the next request starts from the database.</summary>
    public void Drop(Exception? cause = null)
    {
        _session = null;
        Measure();
        if (cause is not null && ServingException.Of(cause) is null)
            LogFault(log, cause);
    }

    [LoggerMessage(LogLevel.Error, "An agent met a fault, and starts again from its journal.")]
    private static partial void LogFault(ILogger log, Exception error);

    private async Task<StoredAgent?> Open()
    {
        var stored = await services.Journal.Open(key);
        Share.Name ??= stored?.Tenant;
        return stored;
    }

    private void Keep(AgentSession session)
    {
        _session = session;
        Measure();
    }

    private void Measure()
    {
        if (Resident is not null)
            services.Shares.Memory.Resize(Resident, _session is null ? 0 : SizeEstimate.InMemory(_session.Agent));
    }

    private ServingException NoSuchAgent() => ServingException.NoSuch("agent", key.Name);
}
