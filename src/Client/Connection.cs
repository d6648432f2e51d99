using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Client;

/// <summary>
/// An Orleans client that connects on first use, and retries calls. It has services of its own, so that it can live in a program
/// that uses Orleans for something else.
/// </summary>
/// <param name="findGateways">Tells the client where the gateways are.</param>
/// <param name="retryFor">How long a call is retried.</param>
/// <param name="tls">The certificates, if the silos ask for any.</param>
internal sealed class Connection(Action<IClientBuilder> findGateways, TimeSpan retryFor, ClusterTls? tls) : IAsyncDisposable
{
    private const int FirstPauseMilliseconds = 50;
    private const int MaxPauseMilliseconds = 1000;

    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private Task<ServiceProvider>? _connecting;
    private Func<IGrainFactory>? _localGrains;
    private bool _isDisposed;

    /// <summary>The kinds that a client checks descriptions against, before it sends them.</summary>
    public ServedCatalog Catalog { get; private init; } = new(Bandits.Catalog.BuiltIn);

    public static Connection To(ClientOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var gateways = new GatewayList(options.Gateways);
        return new Connection(
            client => client.Services.AddSingleton<IGatewayListProvider>(gateways), options.RetryFor, options.Tls);
    }

    /// <summary>To a silo in this process, where no failure is transient, so nothing is retried.</summary>
    public static Connection To(IGrainFactory grains) => new(_ => { }, TimeSpan.Zero, tls: null) { _localGrains = () => grains };

    /// <summary>To a silo in this process that may be part of a cluster.</summary>
    public static Connection ToOwnSilo(Func<IGrainFactory> grains, ServedCatalog catalog) =>
        new(_ => { }, ClientOptions.DefaultRetryFor, tls: null) { _localGrains = grains, Catalog = catalog };

    /// <summary>Connects now, trying for this long.</summary>
    public Task Open(TimeSpan timeout, CancellationToken cancellation) => Retry(Grains, timeout, cancellation);

    /// <summary>Makes a call that is safe to repeat.</summary>
    public Task<T> Call<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation) =>
        Retry(
            async () => await call(_localGrains?.Invoke() ?? await Grains().ConfigureAwait(false)).ConfigureAwait(false),
            retryFor,
            cancellation);

    public Task Call(Func<IGrainFactory, Task> call, CancellationToken cancellation) => Call(
        async grains =>
        {
            await call(grains).ConfigureAwait(false);
            return true;
        },
        cancellation);

    /// <summary>Makes a call once, when there is a connection.</summary>
    public async Task<T> CallOnce<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var grains = await Call(Task.FromResult, cancellation).ConfigureAwait(false);
        return await Retry(() => call(grains), TimeSpan.Zero, cancellation).ConfigureAwait(false);
    }

    /// <summary>
    /// Repeats a call while it finds the server unavailable, at random and growing intervals of up to a second.
    /// </summary>
    private static async Task<T> Retry<T>(Func<Task<T>> call, TimeSpan retryFor, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var pause = FirstPauseMilliseconds; ; pause = Math.Min(2 * pause, MaxPauseMilliseconds))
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
        {
            connecting = _connecting;
            _connecting = null;
            _isDisposed = true;
        }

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
            if (_connecting is null || _connecting.IsFaulted)
                _connecting = Task.Run(Connect);
            connecting = _connecting;
        }

        return (await connecting.ConfigureAwait(false)).GetRequiredService<IClusterClient>();
    }

    private async Task<ServiceProvider> Connect()
    {
        var services = new ServiceCollection().AddLogging().AddOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(Cluster.SetIds)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayList.RefreshPeriod)
                .Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = ResponseTimeout)
                .Configure<ClientMessagingOptions>(messaging => messaging.MaxMessageBodySize = Cluster.MaxMessageBytes)
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            findGateways(client);
            if (tls is not null)
                client.UseTls(tls.Configure);
        }).BuildServiceProvider();
        try
        {
            // Without a timeout, Orleans waits forever for a gateway that accepts the connection but never answers.
            using var timeout = new CancellationTokenSource(ResponseTimeout);
            foreach (var service in services.GetServices<IHostedService>())
                await service.StartAsync(timeout.Token).WaitAsync(timeout.Token).ConfigureAwait(false);
            return services;
        }
        catch (Exception error)
        {
            await services.DisposeAsync().ConfigureAwait(false);
            throw new ServingException(
                Refusal.Unavailable,
                $"no silo answered. Check that one runs, and that both ends have TLS or neither. {error.Message}");
        }
    }
}
