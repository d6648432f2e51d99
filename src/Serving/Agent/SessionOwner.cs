using Microsoft.Extensions.Logging;

namespace PsOrleans.Serving;

/// <summary>Holds an agent's session: loads it when it is needed, and drops it after an error. One caller at a time.</summary>
internal sealed partial class SessionOwner(AgentKey key, AgentServices services, ILogger log)
{
    private AgentSession? _session;

    public bool IsLoaded => _session is not null;

    private Task Storing => _session?.Storing ?? Task.CompletedTask;

    /// <summary>The session at the present time, or null if there is no such agent.</summary>
    public async ValueTask<AgentSession?> Find()
    {
        if (Storing.Exception is { } error)
            Drop(error.GetBaseException());
        _session ??= await Load();
        _session?.Agent.Advance(services.Time);
        return _session;
    }

    public async ValueTask<AgentSession> Get() => await Find() ?? throw NoSuchAgent();

    /// <summary>Describes an agent that its tenant has listed, and whose journal is empty.</summary>
    /// <param name="description">A checked description.</param>
    public async Task<AgentState> Create(AgentDescription description)
    {
        var stored = await services.Journal.Open(key) ?? throw NoSuchAgent();
        if (stored.Position > 0)
            throw AgentSession.Superseded();

        var configuration = AgentConfiguration.Create(description, services.Catalog);
        var agent = new ServedAgent(new AgentSnapshot { Configuration = configuration.Stored }, services.Catalog);
        agent.Advance(services.Time);
        var session = new AgentSession(services, key, stored, agent);
        var batch = await session.BeginBatch([]);
        var state = await DedicatedThread.Run(() => ConfigurationHandler.Start(batch));
        await session.Commit(batch);
        _session = session;
        return state;
    }

    public async Task Delete()
    {
        var stored = await services.Journal.Open(key) ?? throw NoSuchAgent();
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
        if (cause is not null && ServingException.Of(cause) is null)
            LogFault(log, cause);
    }

    [LoggerMessage(LogLevel.Error, "An agent met a fault, and starts again from its journal.")]
    private static partial void LogFault(ILogger log, Exception error);

    private async Task<AgentSession?> Load()
    {
        if (await services.Journal.Open(key) is not { } stored)
            return null;
        return await AgentLoader.Load(services, key, stored) is { } agent ? new(services, key, stored, agent) : null;
    }

    private ServingException NoSuchAgent() => ServingException.NoSuch("agent", key.Name);
}
