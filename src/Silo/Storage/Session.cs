using System.Data.Common;

namespace PsOrleans.Silo;

/// <summary>One thread's connection, which keeps its statements prepared. Their parameters are @0, @1 and so on.</summary>
internal sealed class Session(DbConnection connection) : IDisposable
{
    private readonly Dictionary<string, DbCommand> _commands = [];
    private IDisposable? _kept;

    public DbConnection Connection => connection;

    /// <summary>Returns how many rows it changed.</summary>
    public int Execute(string sql, params ReadOnlySpan<object?> values) => Command(sql, values).ExecuteNonQuery();

    /// <summary>The first value of the first row, or null if there is none.</summary>
    public object? Scalar(string sql, params ReadOnlySpan<object?> values) =>
        Command(sql, values).ExecuteScalar() is var value and not DBNull ? value : null;

    public List<T> Query<T>(string sql, Func<DbDataReader, T> read, params ReadOnlySpan<object?> values) =>
        Query(sql, read, _ => true, values);

    /// <summary>Reads rows up to and including the first for which <paramref name="goesOn"/> is false.</summary>
    public List<T> Query<T>(string sql, Func<DbDataReader, T> read, Func<T, bool> goesOn, params ReadOnlySpan<object?> values)
    {
        using var rows = Command(sql, values).ExecuteReader();
        List<T> items = [];
        while ((items.Count == 0 || goesOn(items[^1])) && rows.Read())
            items.Add(read(rows));
        return items;
    }

    /// <summary>The one statement that the database prepares in a way of its own, made on first use.</summary>
    public T Keep<T>(Func<DbConnection, T> make)
        where T : IDisposable => (T)(_kept ??= make(connection));

    public void Dispose()
    {
        _kept?.Dispose();
        foreach (var command in _commands.Values)
            command.Dispose();
        connection.Dispose();
    }

    private DbCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        if (!_commands.TryGetValue(sql, out var command))
        {
            _commands[sql] = command = connection.CreateCommand();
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
