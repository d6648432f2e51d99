using Microsoft.Data.Sqlite;
using PsOrleans.Serving;
using SQLitePCL;

namespace PsOrleans.Silo;

/// <summary>
/// Inserts entries through SQLite's own interface. ADO.NET looks every parameter up by name, which doubles the cost of a row.
/// </summary>
internal sealed class EntryInsert : IDisposable
{
    // Parameters count from 1, and the first is the agent.
    private const int FirstColumn = 2;

    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _statement;

    public EntryInsert(SqliteConnection connection)
    {
        _database = connection.Handle!;
        var sql =
            $"INSERT INTO journal (agent, {EntryColumns.Names}) VALUES (?{string.Concat(EntryColumns.All.Select(_ => ", ?"))})";
        Check(raw.sqlite3_prepare_v2(_database, sql, out _statement));
    }

    public void Run(long agent, Entry entry)
    {
        Check(raw.sqlite3_bind_int64(_statement, 1, agent));
        for (var i = 0; i < EntryColumns.All.Length; i++)
        {
            Check(EntryColumns.All[i].Value(entry) switch
            {
                long number => raw.sqlite3_bind_int64(_statement, FirstColumn + i, number),
                int number => raw.sqlite3_bind_int64(_statement, FirstColumn + i, number),
                double number => raw.sqlite3_bind_double(_statement, FirstColumn + i, number),
                string text => raw.sqlite3_bind_text(_statement, FirstColumn + i, text),
                byte[] bytes => raw.sqlite3_bind_blob(_statement, FirstColumn + i, bytes),
                _ => raw.SQLITE_OK,
            });
        }

        // Resetting reports the step's error, and clearing leaves NULL in every column.
        _ = raw.sqlite3_step(_statement);
        Check(raw.sqlite3_reset(_statement));
        Check(raw.sqlite3_clear_bindings(_statement));
    }

    public void Dispose() => _statement.Dispose();

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, _database);
}
