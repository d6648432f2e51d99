using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

internal sealed class ArmGrains(IGrainFactory grains) : IArmGrains
{
    public Task<Posterior?> Read(long agent, int posteriorId) => Grain(agent, posteriorId).Read();

    public Task Update(long agent, int posteriorId, long after, UpdateMessage[] updates, Clock clock) =>
        Array.Exists(updates, update => update.Total is not null)
            ? Grain(agent, posteriorId).UpdateExtended(after, updates, clock)
            : Grain(agent, posteriorId).Update(after, updates, clock);

    public Task Delete(long agent, int posteriorId) => Grain(agent, posteriorId).Delete();

    private IArmGrain Grain(long agent, int posteriorId) => grains.GetGrain<IArmGrain>(agent, $"{posteriorId}");
}
