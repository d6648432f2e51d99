using Microsoft.Data.Sqlite;
using PsOrleans.Serving;
using SQLitePCL;

namespace PsOrleans.Silo;

/// <summary>
/// Appends to a journal through SQLite's own interface. ADO.NET looks every parameter up by name, which doubles the cost of a row.
/// </summary>
internal sealed class JournalAppend : IDisposable
{
    // Parameters count from 1, and the first is the agent.
    private const int FirstColumn = 2;

    private const string Fence =
        "UPDATE agents SET position = ?, time = ?, retention = ? WHERE number = ? AND position = ? AND name IS NOT NULL";

    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _fence;
    private readonly sqlite3_stmt _insert;

    public JournalAppend(SqliteConnection connection)
    {
        _database = connection.Handle!;
        var sql =
            $"INSERT INTO journal (agent, {EntryColumns.Names}) VALUES (?{string.Concat(EntryColumns.All.Select(_ => ", ?"))})";
        Check(raw.sqlite3_prepare_v2(_database, sql, out _insert));
        Check(raw.sqlite3_prepare_v2(_database, Fence, out _fence));
    }

    /// <inheritdoc cref="IJournal.Append"/>
    public bool Run(Append append)
    {
        ReadOnlySpan<long?> values = [append.Through, append.Time, append.Retention, append.Agent, append.After];
        for (var i = 0; i < values.Length; i++)
            Bind(_fence, 1 + i, values[i]);
        Step(_fence);
        if (raw.sqlite3_changes(_database) == 0)
            return false;

        foreach (var entry in append.Entries)
        {
            Check(raw.sqlite3_bind_int64(_insert, 1, append.Agent));
            for (var i = 0; i < EntryColumns.All.Length; i++)
                Bind(_insert, FirstColumn + i, EntryColumns.All[i].Value(entry));
            Step(_insert);
        }

        return true;
    }

    public void Dispose()
    {
        _insert.Dispose();
        _fence.Dispose();
    }

    private void Bind(sqlite3_stmt statement, int parameter, object? value)
    {
        if (value is null)
            return;
        Check(value switch
        {
            long number => raw.sqlite3_bind_int64(statement, parameter, number),
            int number => raw.sqlite3_bind_int64(statement, parameter, number),
            double number => raw.sqlite3_bind_double(statement, parameter, number),
            string text => raw.sqlite3_bind_text(statement, parameter, text),
            _ => raw.sqlite3_bind_blob(statement, parameter, (byte[])value),
        });
    }

    // Resetting reports the step's error, and clearing leaves NULL in every parameter.
    private void Step(sqlite3_stmt statement)
    {
        _ = raw.sqlite3_step(statement);
        Check(raw.sqlite3_reset(statement));
        Check(raw.sqlite3_clear_bindings(statement));
    }

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, _database);
}
