namespace PsOrleans.Serving;

/// <summary>The state of an arm grain: one posterior with its settled updates, as it is stored.</summary>
internal sealed class SettledPosterior(AgentServices services, long agent, int posteriorId)
{
    private Posterior? _posterior;

    public async Task<Posterior?> Read()
    {
        _posterior = await services.Journal.ReadPosterior(agent, posteriorId);
        return _posterior;
    }

    /// <summary>Does what <see cref="IArmGrain.Update"/> says, on a tenant's threads, and gives the new posterior.</summary>
    public async Task<Posterior> Update(long after, UpdateMessage[] messages, Clock clock, long tenant)
    {
        await services.Shares.Of(tenant).LeavePool();

        // Another activation may have stored more than this one has seen.
        if (!Covers(after))
            await Read();
        if (!Covers(after))
            throw new ServingException(Refusal.Unavailable, "the arm was deleted, or lacks earlier rewards.");

        var learner = new PosteriorLearner(services.Catalog, clock);
        var posterior = _posterior?.Copy() ?? learner.Start((ModelChange)PosteriorUpdate.Of(messages[0]));
        foreach (var message in messages)
            learner.ApplyIfNew(posterior, PosteriorUpdate.Of(message));
        await services.Journal.ForTenant(tenant).SavePosterior(agent, posteriorId, posterior, posterior.TakeChangedParts());
        _posterior = posterior;
        return posterior;
    }

    /// <inheritdoc cref="IArmGrain.Initialize"/>
    public Task Initialize(Posterior posterior)
    {
        _posterior = null;
        return services.Journal.SavePosterior(agent, posteriorId, posterior, posterior.TakeAllParts());
    }

    public Task Delete()
    {
        _posterior = null;
        return services.Journal.DeletePosterior(agent, posteriorId);
    }

    private bool Covers(long position) => position <= (_posterior?.Time.Position ?? 0);
}
