using System.Net;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>How a server runs. docs/reference/server.md describes each as an option of <c>serve</c>.</summary>
internal sealed record ServerOptions
{
    public required IReadOnlyList<string> Urls { get; init; }

    /// <summary>Set where another application hands over its requests under this path. The server then listens nowhere.</summary>
    public string? PathBase { get; init; }

    /// <summary>The models and policies that descriptions may name.</summary>
    public required Catalog Catalog { get; init; }

    /// <summary>Null for development.</summary>
    public string? AdminKey { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>Where other silos reach this one. By default, a free port on loopback.</summary>
    public IPEndPoint? SiloEndpoint { get; init; }

    /// <summary>Where Orleans clients reach it. By default nowhere, or in a cluster a free port at the silo's address.</summary>
    public IPEndPoint? GatewayEndpoint { get; init; }

    /// <summary>Protects both of those endpoints.</summary>
    public ClusterTls? Tls { get; init; }

    /// <summary>The time by which windows close; by default a steady clock that follows the database's.</summary>
    public TimeProvider? Clock { get; init; }
}
