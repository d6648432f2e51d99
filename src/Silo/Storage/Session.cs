using System.Data.Common;

namespace PsOrleans.Silo;

/// <summary>One thread's connection, which keeps its statements prepared. Their parameters are @0, @1 and so on.</summary>
internal sealed class Session(DbConnection connection) : IDisposable
{
    private readonly Dictionary<string, DbCommand> _commands = [];
    private IDisposable? _nativeStatement;
    private bool _isInTransaction;

    public DbConnection Connection => connection;

    /// <summary>The statements that start a transaction.</summary>
    public string[] Begin { get; init; } = ["BEGIN"];

    /// <summary>Whether even a lone statement needs <see cref="Begin"/> before it. Both then go in one round trip.</summary>
    public bool AlwaysBegins { get; init; }

    /// <summary>Whether the next statement is such a one.</summary>
    public bool NeedsBegin => AlwaysBegins && !_isInTransaction;

    /// <summary>Opens a connection, and runs the statements that set it up.</summary>
    public static Session Open(DbConnection connection, string settings)
    {
        var session = new Session(connection);
        try
        {
            connection.Open();
            session.Execute(settings);
            return session;
        }
        catch
        {
            session.Dispose();
            throw;
        }
    }

    /// <summary>After an error, dispose of the session, which rolls back.</summary>
    public void InTransaction(Action work)
    {
        _isInTransaction = true;
        Execute(string.Join("; ", Begin));
        work();
        Execute("COMMIT");
        _isInTransaction = false;
    }

    /// <summary>Returns how many rows it changed.</summary>
    public int Execute(string sql, params ReadOnlySpan<object?> values) => Command(sql, values).ExecuteNonQuery();

    /// <summary>The first value of the first row, or null if there is none.</summary>
    public object? Scalar(string sql, params ReadOnlySpan<object?> values) =>
        Command(sql, values).ExecuteScalar() is var value and not DBNull ? value : null;

    public List<T> Query<T>(string sql, Func<DbDataReader, T> read, params ReadOnlySpan<object?> values)
    {
        using var rows = Command(sql, values).ExecuteReader();
        List<T> items = [];
        while (rows.Read())
            items.Add(read(rows));

        // PostgreSQL reports a failed commit after the last row.
        rows.NextResult();
        return items;
    }

    /// <summary>The session's one statement that bypasses ADO.NET, prepared on first use.</summary>
    public T NativeStatement<T>(Func<DbConnection, T> prepare)
        where T : IDisposable
    {
        _nativeStatement ??= prepare(connection);
        return (T)_nativeStatement;
    }

    public void Dispose()
    {
        _nativeStatement?.Dispose();
        foreach (var command in _commands.Values)
            command.Dispose();
        connection.Dispose();
    }

    private DbCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        if (NeedsBegin)
            sql = string.Join("; ", [.. Begin, sql, "COMMIT"]);
        if (!_commands.TryGetValue(sql, out var command))
        {
            command = connection.CreateCommand();
            _commands[sql] = command;
            command.CommandText = sql;
            for (var i = 0; i < values.Length; i++)
            {
                var parameter = command.CreateParameter();
                parameter.ParameterName = $"@{i}";
                command.Parameters.Add(parameter);
            }
        }

        for (var i = 0; i < values.Length; i++)
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        return command;
    }
}
