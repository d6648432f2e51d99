using PsOrleans.Contracts;

namespace PsOrleans.Client;

/// <summary>How a client reaches its server or cluster.</summary>
public sealed record ClientOptions
{
    internal static readonly TimeSpan DefaultRetryFor = TimeSpan.FromSeconds(30);

    /// <summary>The gateways of one or more silos of a cluster, each as <c>host:port</c>.</summary>
    public required IReadOnlyList<string> Gateways { get; init; }

    /// <summary>How long a call is retried while the server is unavailable. Defaults to 30 seconds.</summary>
    public TimeSpan RetryFor { get; init; } = DefaultRetryFor;

    /// <summary>The certificates, where the silos run with <c>--tls</c>.</summary>
    public ClusterTls? Tls { get; init; }
}
