using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

internal static class Addresses
{
    /// <summary>The address that others are told. A gateway serves only clients that dialled it, or loopback.</summary>
    public static IPAddress Advertised(IPEndPoint listening) =>
        IsAny(listening.Address) ? OwnAddress(listening.AddressFamily) : listening.Address;

    public static bool IsAny(IPAddress address) => address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    // The machine's address, preferring an interface that has a route to other networks.
    private static IPAddress OwnAddress(AddressFamily family) => NetworkInterface.GetAllNetworkInterfaces()
        .Where(each => each.OperationalStatus != OperationalStatus.Down)
        .Select(each => each.GetIPProperties())
        .OrderByDescending(each => each.GatewayAddresses.Count > 0)
        .SelectMany(each => each.UnicastAddresses.Select(unicast => unicast.Address))
        .FirstOrDefault(address => address.AddressFamily == family && !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)
        ?? throw new BadInputException(
            "", "this machine has no address for others to use. Give the port one, such as 127.0.0.1.");
}
