namespace PsOrleans.Serving;

/// <summary>Reaches the owners of the settled posteriors. The methods are those of <see cref="IArmGrain"/>.</summary>
internal interface IArmGrains
{
    Task<Posterior?> Read(long agent, int posteriorId);

    /// <param name="agent">The agent's number.</param>
    /// <param name="unsent">The updates.</param>
    /// <param name="clock">The agent's clock.</param>
    /// <param name="isExtended">Whether the first release's silos would misread them.</param>
    Task Update(long agent, UnsentUpdates unsent, Clock clock, bool isExtended);

    Task Initialize(long agent, int posteriorId, Posterior posterior);

    Task Delete(long agent, int posteriorId);
}
