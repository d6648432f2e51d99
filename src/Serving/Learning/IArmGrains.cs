namespace PsOrleans.Serving;

/// <summary>Reaches the owners of the settled posteriors. The methods are those of <see cref="IArmGrain"/>.</summary>
internal interface IArmGrains
{
    Task<Posterior?> Read(long agent, int posteriorId);

    Task Update(long agent, int posteriorId, long after, UpdateMessage[] updates, Clock clock);

    Task Delete(long agent, int posteriorId);
}
