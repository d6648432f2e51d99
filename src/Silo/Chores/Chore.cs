using Microsoft.Extensions.Hosting;

namespace PsOrleans.Silo;

/// <summary>Work that the cluster's eldest silo repeats. It does no harm if two silos do it for a while.</summary>
internal abstract class Chore(ISiloStatusOracle cluster, TimeSpan interval) : BackgroundService
{
    public abstract Task Do(CancellationToken stopping);

    // It fails only with the database or a silo, which report that themselves. The next time does the same work.
    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        do
        {
            if (cluster.SiloAddress.Equals(cluster.GetApproximateSiloStatuses(onlyActive: true).Keys.Min()))
                await Do(stoppingToken).WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
