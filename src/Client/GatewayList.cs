using System.Net;
using System.Net.Sockets;
using Orleans.Messaging;

namespace PsOrleans.Client;

/// <summary>Looks the gateways' names up again every few seconds, since silos behind a name come and go.</summary>
internal sealed class GatewayList : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(2);

    private readonly Uri[] _gateways;

    public GatewayList(IReadOnlyList<string> gateways)
    {
        ArgumentOutOfRangeException.ThrowIfZero(gateways.Count, nameof(gateways));
        _gateways = [.. gateways.Select(Parse)];

        static Uri Parse(string gateway) =>
            Uri.TryCreate($"tcp://{gateway}", UriKind.Absolute, out var uri) && uri is { Port: > 0, PathAndQuery: "/" }
                ? uri
                : throw new ArgumentException($"'{gateway}' is not a gateway address. Write one such as 127.0.0.1:30000.");
    }

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways() =>
        [.. (await Task.WhenAll(_gateways.Select(Resolve)).ConfigureAwait(false)).SelectMany(uris => uris)];

    private static async Task<IEnumerable<Uri>> Resolve(Uri gateway)
    {
        try
        {
            var addresses = await Dns.GetHostAddressesAsync(gateway.DnsSafeHost).ConfigureAwait(false);
            var family = addresses.Select(address => address.AddressFamily).DefaultIfEmpty().Min();
            return addresses.Where(address => address.AddressFamily == family)
                .Select(address => new IPEndPoint(address, gateway.Port).ToGatewayUri());
        }
        catch (SocketException)
        {
            return [];
        }
    }
}
