namespace PsOrleans.Contracts;

/// <summary>What silos and their clients must agree on.</summary>
internal static class Cluster
{
    /// <summary>The cluster's and the service's id. A database holds one cluster.</summary>
    public const string Id = "psorleans";

    /// <summary>In bytes. The largest message is a tally of 10⁷ arms, which takes 160 MB.</summary>
    public const int LargestMessage = 256 << 20;
}
