using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

internal sealed class ArmGrains(IGrainFactory grains) : IArmGrains
{
    public Task<Posterior?> Read(long agent, int posteriorId) => Grain(agent, posteriorId).Read();

    public Task Update(long tenant, long agent, UnsentUpdates unsent, Clock clock, bool isExtended) => isExtended
        ? Grain(agent, unsent.PosteriorId).UpdateExtended(unsent.After, unsent.Updates, clock, tenant)
        : Grain(agent, unsent.PosteriorId).Update(unsent.After, unsent.Updates, clock, tenant);

    public Task Initialize(long agent, int posteriorId, Posterior posterior) => Grain(agent, posteriorId).Initialize(posterior);

    public Task Delete(long agent, int posteriorId) => Grain(agent, posteriorId).Delete();

    private IArmGrain Grain(long agent, int posteriorId) => grains.GetGrain<IArmGrain>(agent, $"{posteriorId}");
}
