using System.Globalization;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>An agent grain's key. The number ends at the first slash, so no name can pass for another tenant's.</summary>
internal readonly record struct AgentKey(long Tenant, string Name)
{
    // Orleans works out a reference's types by reflection, and each request needs a reference.
    private static ReferenceTypes? _types;

    public static AgentKey Parse(string key)
    {
        var slash = key.IndexOf('/');
        return new AgentKey(long.Parse(key.AsSpan(0, slash), CultureInfo.InvariantCulture), key[(slash + 1)..]);
    }

    public IAgentGrain In(IGrainFactory grains)
    {
        var key = $"{Tenant}/{Names.Check(Name, new Field("agent"))}";
        _types ??= ReferenceTypes.Of((GrainReference)grains.GetGrain<IAgentGrain>(key));
        return (IAgentGrain)grains.GetGrain(GrainId.Create(_types.Grain, key), _types.Interface);
    }

    private sealed record ReferenceTypes(GrainType Grain, GrainInterfaceType Interface)
    {
        public static ReferenceTypes Of(GrainReference grain) => new(grain.GrainId.Type, grain.InterfaceType);
    }
}
