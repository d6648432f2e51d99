using System.Net;
using Orleans.Messaging;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>Tells a client the gateways of the silos that the database lists as active.</summary>
internal sealed class DatabaseGateways(PostgresConnector connector) : IGatewayListProvider, IDisposable
{
    private readonly Lock _lock = new();
    private Session? _session;

    public TimeSpan MaxStaleness => TimeSpan.FromSeconds(2);

    public bool IsUpdatable => true;

    public static List<Uri> Read(Session session) => session.Query(
        $"SELECT address, gateway_port FROM silos WHERE cluster = @0 AND status = {(int)SiloStatus.Active} AND gateway_port > 0",
        row => new IPEndPoint(IPAddress.Parse(row.GetString(0)), row.GetInt32(1)).ToGatewayUri(),
        Cluster.Id);

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public Task<IList<Uri>> GetGateways() => Task.Run<IList<Uri>>(() =>
    {
        lock (_lock)
        {
            try
            {
                _session ??= connector.ConnectBriefly(needsWrites: false);
                return Read(_session);
            }
            catch
            {
                Dispose();
                throw;
            }
        }
    });

    public void Dispose()
    {
        lock (_lock)
        {
            _session?.Dispose();
            _session = null;
        }
    }
}
