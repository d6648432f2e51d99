namespace PsOrleans.Contracts;

/// <summary>
/// Owns one arm's settled posterior, or the joint one of all arms. Its key is the agent's number, extended by the posterior's id.
/// </summary>
[Alias("arm")]
internal interface IArmGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>The posterior as stored, or null before the first update.</summary>
    [Alias("read")]
    Task<Posterior?> Read();

    /// <summary>Takes in all settled updates after a position, and stores the result. It skips those that it has.</summary>
    [Alias("fold")]
    Task Update(long after, [Immutable] UpdateMessage[] updates, Clock clock, long tenant);

    /// <summary>The same, where the first release's silos would misread the updates. They refuse this call instead.</summary>
    [Alias("update-extended")]
    Task UpdateExtended(long after, [Immutable] UpdateMessage[] updates, Clock clock, long tenant);

    /// <summary>Stores a whole posterior, unless a later one is stored.</summary>
    [Alias("initialize")]
    Task Initialize(Posterior posterior);

    [Alias("delete")]
    Task Delete();
}
