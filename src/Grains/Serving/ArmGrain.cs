using Orleans.Placement;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

[GrainType("arm")]
[PreferLocalPlacement]
[CollectionAgeLimit(Minutes = 5)]
internal sealed class ArmGrain(AgentServices services) : Grain, IArmGrain
{
    // It stays in memory only once it is updated. An agent that is loaded reads all its arms, and may not update them for days.
    private Resident? _resident;

    private SettledPosterior Posterior => field ??= Open();

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        if (_resident is not null)
            services.Shares.Memory.Remove(_resident);
        return Task.CompletedTask;
    }

    public Task<Posterior?> Read()
    {
        if (_resident is null)
            DeactivateOnIdle();
        return Posterior.Read();
    }

    public async Task Update(long after, UpdateMessage[] updates, Clock clock, long tenant)
    {
        var memory = services.Shares.Memory;
        if (_resident is null)
        {
            _resident = this.AsResident(services.Shares.Of(tenant));
            memory.Add(_resident);
        }

        _resident.MarkUsed();
        memory.Resize(_resident, SizeEstimate.InMemory(await Posterior.Update(after, updates, clock, tenant)));
    }

    public Task UpdateExtended(long after, UpdateMessage[] updates, Clock clock, long tenant) =>
        Update(after, updates, clock, tenant);

    public Task Initialize(Posterior posterior) => Posterior.Initialize(posterior);

    public Task Delete()
    {
        DeactivateOnIdle();
        return Posterior.Delete();
    }

    private SettledPosterior Open()
    {
        var agent = this.GetPrimaryKeyLong(out var posteriorId);
        return new SettledPosterior(services, agent, int.Parse(posteriorId!, provider: null));
    }
}
