using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace PsOrleans.Grains;

/// <summary>
/// Places a grain on the silo whose address is its key, or nowhere. A placement hint would fall back on another silo.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class OnNamedSiloAttribute() : PlacementAttribute(new NamedSiloPlacement());

[GenerateSerializer, Immutable, SuppressReferenceTracking, Alias("named-silo-placement")]
internal sealed class NamedSiloPlacement : PlacementStrategy;

internal sealed class NamedSiloDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        var silo = SiloAddress.FromParsableString(target.GrainIdentity.Key.ToString()!);
        return context.GetCompatibleSilos(target).Contains(silo)
            ? Task.FromResult(silo)
            : throw new SiloUnavailableException($"{silo} is not in the cluster.");
    }
}
