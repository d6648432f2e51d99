using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PsOrleans.Contracts;

namespace PsOrleans.Client;

/// <summary>
/// An Orleans client that connects on first use, and retries calls. It has services of its own, so that it can live in a program
/// that uses Orleans for something else.
/// </summary>
/// <param name="findGateways">Tells the client where the gateways are.</param>
/// <param name="retryFor">How long a call is retried.</param>
internal sealed class Connection(Action<IClientBuilder> findGateways, TimeSpan retryFor) : IAsyncDisposable
{
    private readonly Lock _lock = new();
    private Task<ServiceProvider>? _connecting;
    private bool _isDisposed;

    /// <summary>Makes a call that is safe to repeat.</summary>
    public Task<T> Call<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation) =>
        Retry(async () => await call(await Grains().ConfigureAwait(false)).ConfigureAwait(false), retryFor, cancellation);

    /// <summary>Makes a call once, when there is a connection.</summary>
    public async Task<T> CallOnce<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var grains = await Call(Task.FromResult, cancellation).ConfigureAwait(false);
        return await Retry(() => call(grains), TimeSpan.Zero, cancellation).ConfigureAwait(false);
    }

    /// <summary>Repeats a call while it finds the server unavailable, at random and growing intervals of up to a second.</summary>
    public static async Task<T> Retry<T>(Func<Task<T>> call, TimeSpan retryFor, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var pause = 50; ; pause = Math.Min(2 * pause, 1000))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call().WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception error) when (ServingException.Of(error) is { } refusal)
            {
                if (refusal.Reason != Refusal.Unavailable || Stopwatch.GetElapsedTime(started) >= retryFor)
                    throw refusal;
            }

            await Task.Delay(Random.Shared.Next(pause / 2, pause), cancellation).ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Task<ServiceProvider>? connecting;
        lock (_lock)
            (connecting, _connecting, _isDisposed) = (_connecting, null, true);
        await (connecting ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (connecting is not { IsCompletedSuccessfully: true, Result: var services })
            return;
        foreach (var service in services.GetServices<IHostedService>())
            await service.StopAsync(CancellationToken.None).ConfigureAwait(false);
        await services.DisposeAsync().ConfigureAwait(false);
    }

    private async Task<IGrainFactory> Grains()
    {
        Task<ServiceProvider> connecting;
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            connecting = _connecting = _connecting is { IsFaulted: false } known ? known : Task.Run(Connect);
        }

        return (await connecting.ConfigureAwait(false)).GetRequiredService<IClusterClient>();
    }

    private async Task<ServiceProvider> Connect()
    {
        var services = new ServiceCollection().AddLogging().AddOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Cluster.Id)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2))
                .Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(10))
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            findGateways(client);
        }).BuildServiceProvider();
        try
        {
            foreach (var service in services.GetServices<IHostedService>())
                await service.StartAsync(CancellationToken.None).ConfigureAwait(false);
            return services;
        }
        catch (Exception error)
        {
            await services.DisposeAsync().ConfigureAwait(false);
            throw new ServingException(Refusal.Unavailable, $"no gateway answered. {error.Message}");
        }
    }
}
