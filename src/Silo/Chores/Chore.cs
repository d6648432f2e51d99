using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>Work that the cluster's eldest silo repeats. It does no harm if two silos do it for a while.</summary>
internal abstract partial class Chore(ISiloStatusOracle cluster, ILogger log, TimeSpan interval) : BackgroundService
{
    public abstract Task Do(CancellationToken stopping);

    // The next time does the work of one that failed. The database and silos report their own failures.
    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        do
        {
            try
            {
                if (cluster.SiloAddress.Equals(cluster.GetApproximateSiloStatuses(onlyActive: true).Keys.Min()))
                    await Do(stoppingToken).WaitAsync(stoppingToken);
            }
            catch (Exception error)
            {
                if (ServingException.Of(error) is null && !stoppingToken.IsCancellationRequested)
                    LogFault(log, error);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Error, "A chore met a fault.")]
    private static partial void LogFault(ILogger log, Exception error);
}
