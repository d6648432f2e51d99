using System.Text.Json;

namespace PsOrleans.Tests;

/// <summary>
/// The tests of real clusters run one at a time and alone, since a silo that is starved of the processor is evicted.
/// </summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class Alone;

/// <summary>Real silo processes on one database.</summary>
/// <param name="url">The database.</param>
/// <param name="variables">What each command line starts with.</param>
internal sealed class Silos(string url, string variables = "") : IDisposable
{
    private readonly Dictionary<string, ServerProcess> _byAddress = [];

    public Folder Folder { get; } = new();

    public ServerProcess this[string address] => _byAddress[address];

    public IEnumerable<ServerProcess> All => _byAddress.Values;

    public Task<ServerProcess[]> Add(int count) => Task.WhenAll(Enumerable.Range(0, count).Select(_ => Prepare().Start()));

    /// <summary>Adds a silo, and does not start it.</summary>
    /// <param name="build">The psorleans.dll of another build, or null for this one.</param>
    /// <param name="options">More options of serve, each after a space.</param>
    /// <param name="variables">What its own command line starts with.</param>
    public ServerProcess Prepare(string? build = null, string options = "", string variables = "")
    {
        var address = $"127.0.0.1:{FreePort.Next()}";
        var command = $"{variables} serve --threads 1 --silo-port {address}{options}".Trim();
        _byAddress[address] = new ServerProcess(Folder, Line(command), build);
        return _byAddress[address];
    }

    public string AddressOf(ServerProcess silo) => _byAddress.Single(each => each.Value == silo).Key;

    public string Line(string command) => $"{variables} PSORLEANS_POSTGRES={url} {command}".Trim();

    public Task<Outcome> Run(string command) => Command.Run(Folder, Line(command));

    public async Task<JsonElement> Show(string run) => (await Run($"experiments show {run} --json")).Json;

    public object? Query(string sql)
    {
        using var session = Postgres.Open(url);
        return session.Scalar(sql);
    }

    public Task Until(string condition) => Check.Eventually(() => Task.FromResult(Query($"SELECT {condition}") is true));

    public void Dispose()
    {
        foreach (var silo in All)
            silo.Dispose();
        Folder.Dispose();
    }
}
