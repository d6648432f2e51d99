using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using PsOrleans.Contracts;
using PsOrleans.Grains;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>A server in the test's own process, on a real database and a clock that the test moves.</summary>
public class Served : IAsyncLifetime
{
    private Server? _server;

    internal Folder Folder { get; } = new();

    internal FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero));

    internal Database Database { get; private set; } = null!;

    internal Api Api { get; private set; } = null!;

    /// <summary>Why it could not start, if PostgreSQL is not installed. A fixture cannot skip, so its tests do.</summary>
    internal Exception? Absence { get; private set; }

    internal virtual ServerOptions Options => new() { Urls = ["http://127.0.0.1:0"], Catalog = Catalog.BuiltIn, Clock = Clock };

    public virtual async ValueTask InitializeAsync()
    {
        try
        {
            Database = Open();
        }
        catch (Xunit.Sdk.SkipException skip)
        {
            Absence = skip;
            return;
        }

        _server = await Server.StartAsync(Database, Options);
        Api = new Api(_server.Urls.Single(), Options.AdminKey);
    }

    public async ValueTask DisposeAsync()
    {
        await Stop();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    internal async Task Restart()
    {
        await Stop();
        await InitializeAsync();
    }

    internal T Service<T>()
        where T : notnull => _server!.Services.GetRequiredService<T>();

    internal async Task<AgentKey> KeyOf(string agent) => new((await Service<ITenantStore>().Find(Tenant.Default))!.Number, agent);

    internal async Task<IAgentGrain> Grain(string agent) => (await KeyOf(agent)).In(Service<IGrainFactory>());

    internal async Task<long> NumberOf(string agent) => (await Service<IJournal>().Open(await KeyOf(agent)))!.Number;

    internal async Task<long> Count(string rows) =>
        (long)(await Database.Read(session => session.Scalar($"SELECT count(*) FROM {rows}")))!;

    internal virtual Database Open() => new SqliteDatabase(Folder["psorleans.db"]);

    private async Task Stop()
    {
        if (_server is null)
            return;
        await _server.DisposeAsync();
        Database.Dispose();
        _server = null;
    }
}

/// <summary>The same with an admin key, which its API carries.</summary>
public class ServedWithKeys : Served
{
    internal const string AdminKey = "the-admin-key-of-the-tests";

    internal override ServerOptions Options => base.Options with { AdminKey = AdminKey };
}
