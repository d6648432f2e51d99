using System.Net;
using System.Net.Sockets;

namespace PsOrleans.Tests;

/// <summary>Puts a database on loopback a few milliseconds away, and counts the round trips to it.</summary>
internal sealed class DelayingProxy : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(6);

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int _databasePort;
    private int _roundTrips;

    public DelayingProxy(string url)
    {
        _databasePort = new Uri(url).Port;
        _listener.Start();
        Url = url.Replace($":{_databasePort}/", $":{((IPEndPoint)_listener.LocalEndpoint).Port}/");
        _ = Task.Run(Accept);
    }

    public string Url { get; }

    public async Task<int> RoundTripsOf(Func<Task> work)
    {
        var before = _roundTrips;
        await work();
        return _roundTrips - before;
    }

    public void Dispose() => _listener.Dispose();

    private static async Task Copy(TcpClient from, TcpClient to, Func<Task> beforeEach)
    {
        var buffer = new byte[1 << 16];
        while (await from.GetStream().ReadAsync(buffer) is var count and > 0)
        {
            await beforeEach();
            await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }
    }

    private async Task Accept()
    {
        while (true)
            _ = Forward(await _listener.AcceptTcpClientAsync());
    }

    // A round trip begins when the client sends after it has been answered.
    private async Task Forward(TcpClient accepted)
    {
        using var client = accepted;
        using var database = new TcpClient("127.0.0.1", _databasePort) { NoDelay = true };
        client.NoDelay = true;
        var wasAnswered = true;
        await Task.WhenAny(
            Copy(client, database, () =>
            {
                if (!Interlocked.Exchange(ref wasAnswered, false))
                    return Task.CompletedTask;
                Interlocked.Increment(ref _roundTrips);
                return Task.Delay(Delay);
            }),
            Copy(database, client, () => Task.FromResult(Interlocked.Exchange(ref wasAnswered, true))));
    }
}
