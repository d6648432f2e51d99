namespace PsOrleans.Serving;

/// <summary>What every agent needs from its host.</summary>
/// <param name="Journal">The database.</param>
/// <param name="Arms">The arm grains.</param>
/// <param name="Catalog">The models and policies that can be served.</param>
/// <param name="Clock">The time by which windows close.</param>
internal sealed record AgentServices(IJournal Journal, IArmGrains Arms, ServedCatalog Catalog, TimeProvider Clock)
{
    /// <summary>The silo's threads and memory.</summary>
    public TenantShares Shares { get; } = new();

    public ClockReading Time => ClockReading.Of(Clock);

    public AgentServices ForTenant(long tenant) => this with { Journal = Journal.ForTenant(tenant) };
}
