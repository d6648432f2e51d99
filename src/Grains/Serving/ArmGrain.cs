using Orleans.Placement;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

[GrainType("arm")]
[PreferLocalPlacement]
[CollectionAgeLimit(Minutes = 5)]
internal sealed class ArmGrain(IJournal journal, ServedCatalog catalog) : Grain, IArmGrain
{
    private SettledPosterior Posterior => field ??= Open();

    public Task<Posterior?> Read() => Posterior.Read();

    public Task Update(long after, UpdateMessage[] updates, Clock clock) => Posterior.Update(after, updates, clock);

    public Task UpdateExtended(long after, UpdateMessage[] updates, Clock clock) => Update(after, updates, clock);

    public Task Initialize(Posterior posterior) => Posterior.Initialize(posterior);

    public Task Delete()
    {
        DeactivateOnIdle();
        return Posterior.Delete();
    }

    private SettledPosterior Open()
    {
        var agent = this.GetPrimaryKeyLong(out var posteriorId);
        return new SettledPosterior(journal, catalog, agent, int.Parse(posteriorId!, provider: null));
    }
}
