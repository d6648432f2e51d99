namespace PsOrleans.Serving;

/// <summary>The state of an arm grain: one posterior with its settled updates, as it is stored.</summary>
internal sealed class SettledPosterior(IJournal journal, ServedCatalog catalog, long agent, int posteriorId)
{
    private Posterior? _posterior;

    public async Task<Posterior?> Read()
    {
        _posterior = await journal.ReadPosterior(agent, posteriorId);
        return _posterior;
    }

    /// <summary>Does what <see cref="IArmGrain.Update"/> says, on a tenant's threads, and gives the new posterior.</summary>
    public async Task<Posterior> Update(long after, UpdateMessage[] messages, Clock clock, TenantShare share)
    {
        await share.LeavePool();

        // Another activation may have stored more than this one has seen.
        if (!Covers(after))
            await Read();
        if (!Covers(after))
            throw new ServingException(Refusal.Unavailable, "the arm was deleted, or lacks earlier rewards.");

        var learner = new PosteriorLearner(catalog, clock);
        var posterior = _posterior?.Copy() ?? learner.Start((ModelChange)PosteriorUpdate.Of(messages[0]));
        foreach (var message in messages)
            learner.ApplyIfNew(posterior, PosteriorUpdate.Of(message));
        await journal.SavePosterior(agent, posteriorId, posterior, posterior.TakeChangedParts());
        _posterior = posterior;
        return posterior;
    }

    /// <inheritdoc cref="IArmGrain.Initialize"/>
    public Task Initialize(Posterior posterior)
    {
        _posterior = null;
        return journal.SavePosterior(agent, posteriorId, posterior, posterior.TakeAllParts());
    }

    public Task Delete()
    {
        _posterior = null;
        return journal.DeletePosterior(agent, posteriorId);
    }

    private bool Covers(long position) => position <= (_posterior?.Time.Position ?? 0);
}
