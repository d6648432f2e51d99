using Microsoft.Extensions.DependencyInjection;
using Orleans.Messaging;

namespace PsOrleans.Client;

/// <summary>Makes an <see cref="IServingClient"/>.</summary>
public static class ServingClient
{
    /// <summary>A client for these gateways, each as <c>host:port</c>. Keep one for the life of the program.</summary>
    public static IServingClient Create(params string[] gateways) => Create(new ServingOptions { Gateways = gateways });

    /// <summary>A client with these options. Keep one for the life of the program.</summary>
    public static IServingClient Create(ServingOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var gateways = new GatewayList(options.Gateways);
        return new GatewayClient(new Connection(client => client.Services.AddSingleton<IGatewayListProvider>(gateways), options.RetryFor));
    }

    /// <summary>Registers one <see cref="IServingClient"/> for these gateways, each as <c>host:port</c>.</summary>
    public static IServiceCollection AddPsOrleansClient(this IServiceCollection services, params string[] gateways) =>
        services.AddPsOrleansClient(new ServingOptions { Gateways = gateways });

    /// <summary>Registers one <see cref="IServingClient"/> with these options.</summary>
    public static IServiceCollection AddPsOrleansClient(this IServiceCollection services, ServingOptions options) =>
        services.AddSingleton(_ => Create(options));
}
