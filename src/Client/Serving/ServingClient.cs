using Microsoft.Extensions.DependencyInjection;

namespace PsOrleans.Client;

/// <summary>Makes an <see cref="IServingClient"/>.</summary>
public static class ServingClient
{
    /// <summary>A client for these gateways, each as <c>host:port</c>. Keep one for the life of the program.</summary>
    public static IServingClient Create(params string[] gateways) => Create(new ClientOptions { Gateways = gateways });

    /// <summary>A client with these options. Keep one for the life of the program.</summary>
    public static IServingClient Create(ClientOptions options) => new GatewayClient(Connection.To(options));

    /// <summary>Registers one <see cref="IServingClient"/> for these gateways, each as <c>host:port</c>.</summary>
    public static IServiceCollection AddPsOrleansClient(this IServiceCollection services, params string[] gateways) =>
        services.AddPsOrleansClient(new ClientOptions { Gateways = gateways });

    /// <summary>Registers one <see cref="IServingClient"/> with these options.</summary>
    public static IServiceCollection AddPsOrleansClient(this IServiceCollection services, ClientOptions options) =>
        services.AddSingleton(_ => Create(options));
}
