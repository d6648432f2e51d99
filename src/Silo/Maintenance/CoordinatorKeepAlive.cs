using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Calls every running experiment's coordinator, so that one whose silo died starts again with no client.</summary>
internal sealed class CoordinatorKeepAlive(
    IExperimentStore store, IGrainFactory grains, ISiloStatusOracle cluster, ILogger<CoordinatorKeepAlive> log)
    : PeriodicClusterTask(cluster, log, Interval)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    public override async Task RunOnce(CancellationToken stopping) =>
        await Task.WhenAll(
            (await store.ListRunning()).Select(run => grains.GetGrain<ICoordinatorGrain>(run).Watch(TimeSpan.Zero)));
}
