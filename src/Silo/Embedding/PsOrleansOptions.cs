using System.Net;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>How the server runs inside your own application. Most are the options of <c>psorleans serve</c>.</summary>
public sealed record PsOrleansOptions
{
    /// <summary>The path under which your application serves its API and its dashboard.</summary>
    public string Path { get; init; } = "/psorleans";

    /// <summary>The SQLite folder, on a local disk. It is not used with <see cref="Postgres"/>.</summary>
    public string Data { get; init; } = "psorleans-data";

    /// <summary>The database of a cluster to join, as <c>postgres://USER:PASSWORD@HOST/DATABASE</c>.</summary>
    public string? Postgres { get; init; }

    /// <summary>
    /// Makes every HTTP request need a key. Without it there is one tenant, and only callers on this machine are answered.
    /// </summary>
    public string? AdminKey { get; init; }

    /// <summary>The models and policies that descriptions may name.</summary>
    public Catalog Catalog { get; init; } = Catalog.BuiltIn;

    /// <summary>How many threads run experiments. Defaults to one.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Where other silos connect. By default, a free port on loopback.</summary>
    public IPEndPoint? SiloEndpoint { get; init; }

    /// <summary>Where Orleans clients connect, with no key. By default nowhere, or in a cluster a free port.</summary>
    public IPEndPoint? GatewayEndpoint { get; init; }

    /// <summary>Protects the silo and gateway endpoints with mutual TLS.</summary>
    public ClusterTls? Tls { get; init; }
}
