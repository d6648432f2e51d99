namespace PsOrleans.Serving;

/// <summary>Reaches the owners of the settled posteriors. The methods are those of <see cref="IArmGrain"/>.</summary>
internal interface IArmGrains
{
    /// <summary>So many calls share a commit well, and do not crowd out other agents' requests.</summary>
    const int MaxCallsAtOnce = 100;

    Task<Posterior?> Read(long agent, int posteriorId);

    /// <param name="tenant">The number of the agent's tenant.</param>
    /// <param name="agent">The agent's number.</param>
    /// <param name="unsent">The updates.</param>
    /// <param name="clock">The agent's clock.</param>
    /// <param name="isExtended">Whether the first release's silos would misread them.</param>
    Task Update(long tenant, long agent, UnsentUpdates unsent, Clock clock, bool isExtended);

    Task Initialize(long agent, int posteriorId, Posterior posterior);

    Task Delete(long agent, int posteriorId);
}
