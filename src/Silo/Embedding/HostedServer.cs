using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using PsOrleans.Bandits;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// A server inside another application. It has services of its own, so neither's Orleans, keys or JSON settings touch the
/// other's. It starts before the application's hosted services, and stops after them.
/// </summary>
internal sealed class HostedServer : IHostedLifecycleService, IStartupFilter, IAsyncDisposable
{
    private FileStream? _folderLock;
    private Database? _database;
    private Server? _server;

    public HostedServer(PsOrleansOptions options)
    {
        new Field(nameof(options.Path)).Require(options.Path is ['/', .., not '/'], "write one such as /psorleans.");
        new Field(nameof(options.Threads)).RequireBetween(options.Threads, 1, int.MaxValue);
        new Field(nameof(options.AdminKey)).Require(
            options.AdminKey is null || FitsInHeader(options.AdminKey),
            "give a long random value in ASCII, or none for development.");
        Options = options;
    }

    public PsOrleansOptions Options { get; }

    public IGrainFactory Grains => Running.Grains;

    private Server Running => _server ?? throw new InvalidOperationException("PsOrleans runs only while its application does.");

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        _folderLock = Options.Postgres is null ? FolderLock.Take(Options.Data, nameof(Options.Data)) : null;
        _database = Options.Postgres is { } address
            ? new PostgresDatabase(new PostgresAddress(address, nameof(Options.Postgres)))
            : new SqliteDatabase(Path.Join(Options.Data, FolderLock.DatabaseFile));
        _server = await Server.StartAsync(_database, new ServerOptions
        {
            Urls = [],
            PathBase = Options.Path,
            Catalog = Options.Catalog,
            AdminKey = Options.AdminKey,
            Threads = Options.Threads,
            SiloEndpoint = Options.SiloEndpoint,
            GatewayEndpoint = Options.GatewayEndpoint,
            Tls = Options.Tls,
        });
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => DisposeAsync().AsTask();

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        app.Map(Options.Path, branch => branch.Run(Forward));
        next(app);
    };

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _server, null) is { } server)
            await server.DisposeAsync();
        Interlocked.Exchange(ref _database, null)?.Dispose();
        Interlocked.Exchange(ref _folderLock, null)?.Dispose();
    }

    private static bool FitsInHeader(string key) => key is [not ' ', ..] && key.All(letter => letter is >= ' ' and <= '~');

    private Task Forward(HttpContext context)
    {
        if (context.Request.Path.HasValue)
            return Running.Serve(context);

        // The dashboard's links are relative.
        context.Response.Redirect($"{context.Request.PathBase}/{context.Request.QueryString}");
        return Task.CompletedTask;
    }
}
