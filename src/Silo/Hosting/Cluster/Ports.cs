using System.Net;
using System.Net.Sockets;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

internal static class Ports
{
    /// <summary>
    /// The endpoint, with a free port in place of 0. It is tried first, because Orleans would listen on a port that is in use,
    /// and two silos would then each get some of the other's connections.
    /// </summary>
    /// <exception cref="BadInputException">It cannot be listened on.</exception>
    public static IPEndPoint Free(IPEndPoint endpoint, string option)
    {
        try
        {
            using var probe = new TcpListener(endpoint);
            probe.Start();
            return (IPEndPoint)probe.LocalEndpoint;
        }
        catch (SocketException error)
        {
            throw new BadInputException(option, $"{endpoint} cannot be listened on: {error.Message}. Choose another.");
        }
    }
}
