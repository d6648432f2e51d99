using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Messaging;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>How a silo or a client finds its cluster, and where a silo listens.</summary>
internal static class Membership
{
    private static readonly IPEndPoint AnyLoopback = new(IPAddress.Loopback, 0);

    public static void UseMembership(this ISiloBuilder silo, Database database, ServerOptions options)
    {
        var own = Ports.Free(options.SiloEndpoint ?? AnyLoopback, "--silo-port");
        var gateway = options.GatewayEndpoint ?? (database is PostgresDatabase ? new IPEndPoint(own.Address, 0) : null);
        gateway = gateway is null ? null : Ports.Free(gateway, "--gateway-port");
        new Field("--gateway-port").Require(own.Port != gateway?.Port, "this is also the silo's port. Choose another.");
        if (database is PostgresDatabase postgres)
            silo.UseCluster(postgres, own, gateway!);
        else
            silo.UseSingleSilo(own, gateway);

        silo.Configure<SiloMessagingOptions>(messaging => messaging.MaxMessageBodySize = Cluster.MaxMessageBytes);
        if (options.Tls is { } tls)
            silo.UseTls(tls.Configure);
    }

    /// <summary>
    /// A cluster of one. Its advertised port is only its name: Orleans refuses 0 there, but listens wherever it is told.
    /// </summary>
    public static ISiloBuilder UseSingleSilo(this ISiloBuilder silo, IPEndPoint? listening = null, IPEndPoint? gateway = null)
    {
        var name = new IPEndPoint(Addresses.Advertised(gateway ?? AnyLoopback), EndpointOptions.DEFAULT_SILO_PORT);
        return silo.UseLocalhostClustering(name.Port, gateway?.Port ?? 0, name, Cluster.Id, Cluster.Id)
            .Configure<EndpointOptions>(endpoints =>
            {
                endpoints.AdvertisedIPAddress = name.Address;
                endpoints.SiloListeningEndpoint = listening ?? AnyLoopback;
                endpoints.GatewayListeningEndpoint = gateway;
            });
    }

    /// <summary>Has a client find the gateways in the database, once that is known to list a silo.</summary>
    /// <exception cref="IOException">It lists none, or cannot be reached.</exception>
    public static Action<IClientBuilder> GatewaysIn(PostgresAddress address)
    {
        var connector = new PostgresConnector(address);
        var hasSilo = connector.WithSession(needsWrites: false, session =>
            session.Scalar("SELECT to_regclass('silos') IS NOT NULL") is true && DatabaseGateways.Read(session) is not []);
        return hasSilo
            ? client => client.Services.AddSingleton<IGatewayListProvider>(_ => new DatabaseGateways(connector))
            : throw new IOException($"{address} lists no running silo. Start one with 'psorleans serve' on the same database.");
    }

    private static void UseCluster(this ISiloBuilder silo, PostgresDatabase database, IPEndPoint own, IPEndPoint gateway)
    {
        var advertised = Addresses.Advertised(own);
        new Field("--gateway-port").Require(
            Addresses.IsAny(gateway.Address) || gateway.Address.Equals(advertised),
            $"clients look for the gateway at the silo's own address. Write {new IPEndPoint(own.Address, gateway.Port)}.");
        silo.Services.AddSingleton(database).AddSingleton(new AgentTraffic(isCounted: true)).AddHostedService<AgentBalancer>();
        silo.Services.AddSingleton<IMembershipTable>(new MembershipTable(database));
        silo.Services.AddSingleton<ILocalSiloDetails>(services => SiloDetails.Allocate(
            database,
            services.GetRequiredService<IOptions<SiloOptions>>().Value.SiloName,
            new IPEndPoint(advertised, own.Port),
            gateway.Port));
        silo.Configure<ClusterOptions>(Cluster.SetIds);
        silo.Configure<EndpointOptions>(endpoints =>
        {
            endpoints.AdvertisedIPAddress = advertised;
            endpoints.SiloPort = own.Port;
            endpoints.GatewayPort = gateway.Port;
            endpoints.SiloListeningEndpoint = own;
            endpoints.GatewayListeningEndpoint = gateway;
        });
        silo.Configure<ClusterMembershipOptions>(DetectFailuresQuickly);
        silo.Configure<ClusterMembershipOptions>(IgnoreClockDifferences);
    }

    // With Orleans' defaults a dead silo's agents are away for 12 s, and a cluster whose silos all died for 107 s. The price is
    // that a silo which pauses for about five seconds is evicted.
    private static void DetectFailuresQuickly(ClusterMembershipOptions membership)
    {
        membership.MinProbeTimeout = TimeSpan.FromSeconds(1.5);
        membership.ProbeTimeout = membership.MinProbeTimeout;
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(2);
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(2);
        membership.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);
    }

    // With either of these on, a silo whose clock is ahead would declare each new silo dead. One that dies while it joins has
    // no grains, so it does no harm until it is cleaned up.
    private static void IgnoreClockDifferences(ClusterMembershipOptions membership)
    {
        membership.SiloGenerationRetirementAge = null;
        membership.EvictWhenMaxJoinAttemptTimeExceeded = false;
    }
}
