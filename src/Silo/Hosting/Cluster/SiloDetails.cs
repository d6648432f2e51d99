using System.Net;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>
/// A silo's identity in a cluster. Orleans would take its generation from the machine's clock, and a silo stops at once if an
/// earlier one at its address had a later generation.
/// </summary>
internal sealed record SiloDetails(string Name, SiloAddress SiloAddress, SiloAddress GatewayAddress) : ILocalSiloDetails
{
    // As in Orleans, a generation counts seconds since 2022. It must be positive, and leave room for later ones.
    private const string NextGeneration = """
        SELECT greatest(1, least(extract(epoch FROM now() - '2022-01-01Z'), 2e9), max(generation) + 1)::integer
        FROM silos WHERE (cluster, address, port) = (@0, @1, @2)
        """;

    public string ClusterId => Cluster.Id;

    public string DnsHostName { get; } = Dns.GetHostName();

    public static SiloDetails Allocate(PostgresDatabase database, string name, IPEndPoint endpoint, int gatewayPort)
    {
        var generation = database.Control(session =>
            (int)session.Scalar(NextGeneration, Cluster.Id, $"{endpoint.Address}", endpoint.Port)!).GetAwaiter().GetResult();
        return new(name, SiloAddress.New(endpoint, generation), SiloAddress.New(endpoint.Address, gatewayPort, 0));
    }
}
