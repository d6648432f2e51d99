using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>Work that the cluster's oldest silo repeats. It does no harm if two silos do it for a while.</summary>
internal abstract partial class PeriodicClusterTask(ISiloStatusOracle cluster, ILogger log, TimeSpan interval) : BackgroundService
{
    public abstract Task RunOnce(CancellationToken stopping);

    // After a failure, the next tick tries again. Outages are not logged here, since the database and Orleans log their own.
    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        do
        {
            try
            {
                if (cluster.SiloAddress.Equals(cluster.GetApproximateSiloStatuses(onlyActive: true).Keys.Min()))
                    await RunOnce(stoppingToken).WaitAsync(stoppingToken);
            }
            catch (Exception error)
            {
                if (ServingException.Of(error) is null && !stoppingToken.IsCancellationRequested)
                    LogFault(log, error);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Error, "A maintenance task failed.")]
    private static partial void LogFault(ILogger log, Exception error);
}
