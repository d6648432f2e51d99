using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using PsOrleans.Bandits;
using PsOrleans.Client;

namespace PsOrleans.Silo;

/// <summary>Hosts the server in your own ASP.NET Core application.</summary>
public static class PsOrleansHosting
{
    /// <summary>
    /// Starts a silo with the application, serves its API and dashboard under <see cref="PsOrleansOptions.Path"/>, and registers
    /// an <see cref="IServingClient"/> that calls it within the process.
    /// </summary>
    /// <exception cref="BadInputException">An option is not valid.</exception>
    public static IServiceCollection AddPsOrleans(this IServiceCollection services, PsOrleansOptions? options = null)
    {
        var server = new HostedServer(options ?? new PsOrleansOptions());
        var catalog = new Serving.ServedCatalog(server.Options.Catalog);
        return services
            .AddSingleton(_ => server)
            .AddHostedService(provider => provider.GetRequiredService<HostedServer>())
            .AddSingleton<IStartupFilter>(server)
            .AddSingleton<IServingClient>(_ => new GatewayClient(Connection.ToOwnSilo(() => server.Grains, catalog)));
    }
}
