using System.Net.Sockets;
using Npgsql;
using PsOrleans.Bandits;

namespace PsOrleans.Silo;

/// <summary>Opens sessions on the host of an address that takes writes, directly or through a pooler.</summary>
internal sealed class PostgresConnector(PostgresAddress address)
{
    private const string Begin = "BEGIN ISOLATION LEVEL READ COMMITTED";

    private const string Probe = """
        SELECT pg_catalog.pg_backend_pid(), pg_catalog.current_setting('transaction_read_only')::boolean, reset_val
        FROM pg_catalog.pg_settings WHERE name = 'synchronous_commit'
        """;

    // An idle transaction times out, so that a frozen silo cannot keep a lock. The planner is limited to index lookups, since a
    // plan that it makes while the tables are small is still used when they are large.
    private static readonly string[] Settings =
    [
        $"search_path = {PostgresSchema.Name}", "idle_in_transaction_session_timeout = '3s'",
        "plan_cache_mode = force_generic_plan", "enable_seqscan = off", "enable_bitmapscan = off", "enable_hashjoin = off",
        "enable_mergejoin = off", "enable_material = off", "jit = off",
    ];

    // It is tried first, so that a host that hangs costs one timeout, and not one for every connection.
    private volatile PostgresHost _lastHost = address.Hosts[0];

    /// <summary>A session for a thread of a silo.</summary>
    public Session Connect()
    {
        var server = Find(needsWrites: true);
        if (server.IsPooler)
            return WithSettingsInEachTransaction(server);

        // Whether statements are prepared is fixed when a connection opens, which is before a pooler can be recognised.
        server.Connection.Dispose();
        var settings = SettingsFor(server).Append("default_transaction_isolation = 'read committed'");
        return Session.Open(
            address.ConnectionTo(server.Host, preparesStatements: true),
            string.Join("; ", settings.Select(setting => $"SET {setting}")));
    }

    /// <summary>A session for a few queries, which prepares none.</summary>
    public Session ConnectBriefly(bool needsWrites) => WithSettingsInEachTransaction(Find(needsWrites));

    /// <summary>Does work on a session of its own, where there is no silo, and explains what goes wrong.</summary>
    /// <exception cref="BadInputException">The address or the rights are wrong.</exception>
    /// <exception cref="IOException">The database cannot be reached.</exception>
    public T WithSession<T>(bool needsWrites, Func<Session, T> work)
    {
        try
        {
            using var session = ConnectBriefly(needsWrites);
            return work(session);
        }
        catch (NpgsqlException error) when (!error.IsTransient)
        {
            var cause = (error as PostgresException)?.MessageText ?? error.GetBaseException().Message;
            throw new BadInputException(address.Place, $"{address} refused: {cause.TrimEnd('.')}.");
        }
        catch (Exception error) when (IsConnectionFailure(error))
        {
            throw new IOException($"{address} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}.");
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException(address.Place, error.Message);
        }
    }

    private static bool IsConnectionFailure(Exception error) => error is NpgsqlException or SocketException or TimeoutException;

    // Its cause makes it transient, as it is in a failover.
    private static NpgsqlException TakesNoWrites(PostgresHost host)
    {
        var cause = new IOException($"{host} takes no writes");
        return new NpgsqlException(cause.Message, cause);
    }

    // Commits are synchronous whatever the server's default, so that an answered request survives a crash.
    private static IEnumerable<string> SettingsFor(Server server) =>
        Settings.Append($"synchronous_commit = {(server.SynchronousCommit == "off" ? "on" : server.SynchronousCommit)}");

    // A pooler may give each transaction another connection, which other programs use too. Its mode cannot be asked for, so the
    // session relies on nothing that outlasts a transaction, and leaves nothing behind.
    private static Session WithSettingsInEachTransaction(Server server) => new(server.Connection)
    {
        Begin = [Begin, .. SettingsFor(server).Select(setting => $"SET LOCAL {setting}")],
        AlwaysBegins = true,
    };

    private Server Find(bool needsWrites)
    {
        List<Exception> failures = [];
        foreach (var host in address.Hosts.Prepend(_lastHost).Distinct())
        {
            var connection = address.ConnectionTo(host, preparesStatements: false);
            try
            {
                connection.Open();
                var server = Ask(host, connection);
                if (needsWrites && server.IsReadOnly)
                    throw TakesNoWrites(host);
                _lastHost = host;
                return server;
            }
            catch (Exception error) when (IsConnectionFailure(error))
            {
                connection.Dispose();
                failures.Add(error);
            }
        }

        // A refusal, as of a password, says more than a host that is away.
        throw failures.Find(failure => failure is NpgsqlException { IsTransient: false }) ?? failures[^1];
    }

    // A pooler makes up the process id that it greets with, since it has not yet chosen a process.
    private static Server Ask(PostgresHost host, NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(Probe, connection);
        using var row = command.ExecuteReader();
        row.Read();
        return new Server(host, connection, row.GetInt32(0) != connection.ProcessID, row.GetBoolean(1), row.GetString(2));
    }

    private sealed record Server(
        PostgresHost Host, NpgsqlConnection Connection, bool IsPooler, bool IsReadOnly, string SynchronousCommit);
}
