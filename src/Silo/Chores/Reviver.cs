using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Calls every running experiment's coordinator, so that one whose silo died starts again with no client.</summary>
internal sealed class Reviver(IExperimentStore store, IGrainFactory grains, ISiloStatusOracle cluster, ILogger<Reviver> log)
    : Chore(cluster, log, TimeSpan.FromSeconds(1))
{
    public override async Task Do(CancellationToken stopping) =>
        await Task.WhenAll(
            (await store.ListRunning()).Select(run => grains.GetGrain<ICoordinatorGrain>(run).Watch(TimeSpan.Zero)));
}
