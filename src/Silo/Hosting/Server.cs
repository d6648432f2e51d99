using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PsOrleans.Bandits;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>A silo with the HTTP API. On SIGTERM or Ctrl-C it takes no new request, answers those it has, and leaves.</summary>
internal sealed partial class Server(WebApplication app, TelemetryExport export) : IAsyncDisposable
{
    private static readonly TimeSpan MaxLeaveTime = TimeSpan.FromSeconds(5);

    private RequestDelegate? _pipeline;

    public IEnumerable<string> Urls => app.Urls;

    public IServiceProvider Services => app.Services;

    public IGrainFactory Grains => app.Services.GetRequiredService<IGrainFactory>();

    public CancellationToken Stopping => app.Lifetime.ApplicationStopping;

    /// <param name="database">The caller disposes of it, after the server.</param>
    /// <param name="options">How it runs.</param>
    public static async Task<Server> StartAsync(Database database, ServerOptions options)
    {
        options = options with { Clock = options.Clock ?? await ClockKeeper.Resume(database) };
        var export = new TelemetryExport(serves: true);
        var app = ServerBuilder.Build(database, options);
        try
        {
            var log = app.Services.GetRequiredService<ILogger<Database>>();
            database.Failed = cause => LogDatabaseFailure(log, cause);
            app.Use(OfrepRoutes.DropDoubledSlash).UseRouting().Use(Problems.Catch);
            await app.UseAccessControl();
            MapRoutes(app, export);
            var pipeline = options.PathBase is null ? null : app.UseEndpoints(_ => { }).Build();
            await app.StartAsync();
            return new Server(app, export) { _pipeline = pipeline };
        }
        catch (Exception error)
        {
            await new Server(app, export).DisposeAsync();
            var cause = error.GetBaseException();
            var urls = string.Join(';', options.Urls);
            if (error is SocketException or IOException { InnerException: AddressInUseException })
                throw new BadInputException("--urls", $"{urls} cannot be listened on: {cause.Message}. Choose another.");
            if (cause is OrleansException or Contracts.ServingException)
                throw new IOException($"{FatalErrorHandler.CannotJoin} {cause.Message}");
            throw;
        }
    }

    /// <summary>Answers a request that another application has received.</summary>
    public Task Serve(HttpContext context)
    {
        context.RequestServices = Services;
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
            limit.MaxRequestBodySize = ServingLimits.RequestBytes;
        return _pipeline!(context);
    }

    /// <summary>
    /// Waits for the server to stop, and ends the process if that takes too long: with the database down, Orleans would try for
    /// minutes to leave its cluster. Every answered request is already stored.
    /// </summary>
    public async Task WaitForShutdownAsync()
    {
        using var overdue = new Timer(_ =>
        {
            Console.Error.WriteLine("error: the silo could not leave its cluster in time. Nothing is lost.");
            Environment.Exit(1);
        });
        var limit = ServerBuilder.MaxDrainTime + MaxLeaveTime;
        using var draining = Stopping.Register(() => overdue.Change(limit, Timeout.InfiniteTimeSpan));
        await app.WaitForShutdownAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        export.Dispose();
    }

    private static void MapRoutes(WebApplication app, TelemetryExport export)
    {
        ActivatorUtilities.CreateInstance<AgentRoutes>(app.Services).Map(app);
        ActivatorUtilities.CreateInstance<OfrepRoutes>(app.Services).Map(app);
        ActivatorUtilities.CreateInstance<TenantRoutes>(app.Services).Map(app);
        ActivatorUtilities.CreateInstance<HealthRoutes>(app.Services).Map(app);
        ActivatorUtilities.CreateInstance<Dashboard>(app.Services).Map(app);
        app.MapPrometheusScrapingEndpoint("/metrics", export.Metrics, null, null).Allow(AccessLevel.Operator)
            .DisableHttpMetrics();
        app.MapOpenApi().Allow(AccessLevel.Anonymous);
    }

    [LoggerMessage(LogLevel.Error, "The database failed: {Cause}")]
    private static partial void LogDatabaseFailure(ILogger log, string cause);
}
