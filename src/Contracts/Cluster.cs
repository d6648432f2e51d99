using Orleans.Configuration;

namespace PsOrleans.Contracts;

/// <summary>What silos and their clients must agree on.</summary>
internal static class Cluster
{
    /// <summary>The cluster's and the service's id. A database holds one cluster.</summary>
    public const string Id = "psorleans";

    /// <summary>The largest message is a tally of 10⁷ arms, which takes 160 MB.</summary>
    public const int MaxMessageBytes = 256 << 20;

    public static void SetIds(ClusterOptions options)
    {
        options.ClusterId = Id;
        options.ServiceId = Id;
    }
}
