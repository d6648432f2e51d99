using System.Globalization;

namespace PsOrleans.Contracts;

/// <summary>An agent grain's key. The number ends at the first slash, so no name can pass for another tenant's.</summary>
internal readonly record struct AgentKey(long Tenant, string Name)
{
    // Orleans works these out by reflection for every reference, and each request needs one.
    private static Tuple<GrainType, GrainInterfaceType>? _types;

    public static AgentKey Parse(string key) =>
        new(long.Parse(key.AsSpan(0, key.IndexOf('/')), CultureInfo.InvariantCulture), key[(key.IndexOf('/') + 1)..]);

    public IAgentGrain In(IGrainFactory grains)
    {
        var key = $"{Tenant}/{Names.Check(Name, new("agent"))}";
        var (type, face) = _types ??= TypesOf((GrainReference)grains.GetGrain<IAgentGrain>(key));
        return (IAgentGrain)grains.GetGrain(GrainId.Create(type, key), face);
    }

    private static Tuple<GrainType, GrainInterfaceType> TypesOf(GrainReference grain) =>
        new(grain.GrainId.Type, grain.InterfaceType);
}
