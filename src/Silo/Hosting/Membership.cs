using System.Net;
using Orleans.Configuration;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>How a silo finds its cluster, and where it listens.</summary>
internal static class Membership
{
    private static readonly IPEndPoint AnyLoopback = new(IPAddress.Loopback, 0);

    public static ISiloBuilder UseMembership(this ISiloBuilder silo, ServerOptions options)
    {
        var gateway = options.GatewayEndpoint is { } wanted ? Ports.Free(wanted, "--gateway-port") : null;
        return silo.UseAlone(options.SiloEndpoint is { } own ? Ports.Free(own, "--silo-port") : null, gateway);
    }

    /// <summary>A cluster of one. Its advertised port is only its name: Orleans refuses 0 there, but listens wherever it is told.</summary>
    public static ISiloBuilder UseAlone(this ISiloBuilder silo, IPEndPoint? listening = null, IPEndPoint? gateway = null) => silo
        .UseLocalhostClustering(gatewayPort: gateway?.Port ?? 0, serviceId: Cluster.Id, clusterId: Cluster.Id)
        .Configure<EndpointOptions>(endpoints =>
            (endpoints.SiloListeningEndpoint, endpoints.GatewayListeningEndpoint) = (listening ?? AnyLoopback, gateway));
}
