using Microsoft.Extensions.Hosting;

namespace PsOrleans.Silo;

/// <summary>Leaves Ctrl-C and SIGTERM to the caller, who may need the silo alive to finish its own work.</summary>
internal sealed class CallerLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
