using System.Net;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

internal static class FreePort
{
    private static int _lastPort = 20_000 + (Environment.ProcessId % 100 * 100);

    /// <summary>A port below those that systems hand out themselves, so that it is still free when it is used.</summary>
    public static int Next()
    {
        while (true)
        {
            try
            {
                return Ports.Free(new IPEndPoint(IPAddress.Loopback, Interlocked.Increment(ref _lastPort)), "").Port;
            }
            catch (BadInputException)
            {
            }
        }
    }
}
