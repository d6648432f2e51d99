using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>Liveness and readiness, which need no key.</summary>
internal sealed class HealthRoutes(Database database, ISiloStatusOracle silo, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(2);

    public void Map(IEndpointRouteBuilder app)
    {
        var health = app.MapGroup("").WithTags("Health").Allow(AccessLevel.Anonymous).DisableHttpMetrics();
        health.MapGet("/healthz", () => "ok").Named("live", "Say that the process is alive, doing no work");
        health.MapGet("/readyz", Ready).Named("ready", "Say whether the silo is in its cluster, and the database answers");

        // Many monitors ask with HEAD.
        health.MapMethods("/healthz", [HttpMethods.Head], () => "ok").ExcludeFromDescription();
        health.MapMethods("/readyz", [HttpMethods.Head], Ready).ExcludeFromDescription();
    }

    private async Task<string> Ready()
    {
        if (lifetime.ApplicationStopping.IsCancellationRequested || silo.CurrentStatus != SiloStatus.Active)
            throw new ServingException(Refusal.Unavailable, "the silo is starting or stopping.");
        try
        {
            await database.Read(session => session.Scalar("SELECT 1")).WaitAsync(DatabaseTimeout);
        }
        catch (TimeoutException)
        {
            throw new ServingException(Refusal.Unavailable, "the database does not answer.");
        }

        return database.WritesFail ? throw new ServingException(Refusal.Unavailable, "the database takes no writes.") : "ok";
    }
}
