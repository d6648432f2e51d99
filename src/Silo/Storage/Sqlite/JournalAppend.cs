using Microsoft.Data.Sqlite;
using PsOrleans.Serving;
using SQLitePCL;

namespace PsOrleans.Silo;

/// <summary>
/// Appends to a journal through SQLite's own interface. ADO.NET finds parameters by name, which doubles the cost of a row.
/// </summary>
internal sealed class JournalAppend : IDisposable
{
    // One statement opens the table and its indexes once for all its rows.
    private const int RowsPerStatement = 16;

    private const string Fence = """
        UPDATE agents SET position = ?, time = ?, retention = ?, unfinished_after = ?
        WHERE number = ? AND position = ? AND name IS NOT NULL
        """;

    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _fence;
    private readonly sqlite3_stmt _insertOne;
    private readonly sqlite3_stmt _insertMany;

    public JournalAppend(SqliteConnection connection)
    {
        _database = connection.Handle!;
        _fence = Prepare(Fence);
        _insertOne = Prepare(Insert(rows: 1));
        _insertMany = Prepare(Insert(RowsPerStatement));
    }

    /// <inheritdoc cref="IJournal.Append"/>
    public bool Run(AppendSlice slice)
    {
        var append = slice.Append;
        ReadOnlySpan<long?> values =
            [append.Through, append.Time, append.Retention, slice.UnfinishedAfter, append.Agent, append.After];
        for (var i = 0; i < values.Length; i++)
            Bind(_fence, 1 + i, values[i]);
        Step(_fence);
        if (raw.sqlite3_changes(_database) == 0)
            return false;

        var entries = append.Entries;
        var next = 0;
        while (next < entries.Count)
        {
            var rows = entries.Count - next >= RowsPerStatement ? RowsPerStatement : 1;
            var insert = rows == 1 ? _insertOne : _insertMany;
            Bind(insert, 1, append.Agent);
            for (var row = 0; row < rows; row++)
                BindRow(insert, row, entries[next + row]);
            Step(insert);
            next += rows;
        }

        return true;
    }

    public void Dispose()
    {
        _insertMany.Dispose();
        _insertOne.Dispose();
        _fence.Dispose();
    }

    // The first parameter is the agent. An error fails the whole transaction anyway, so SQLite need not undo one statement.
    private static string Insert(int rows)
    {
        var row = $"(?1{string.Concat(Enumerable.Repeat(", ?", EntryColumns.All.Length))})";
        var values = string.Join(", ", Enumerable.Repeat(row, rows));
        return $"INSERT OR ROLLBACK INTO journal (agent, {EntryColumns.Names}) VALUES {values}";
    }

    private sqlite3_stmt Prepare(string sql)
    {
        Check(raw.sqlite3_prepare_v2(_database, sql, out var statement));
        return statement;
    }

    private void BindRow(sqlite3_stmt insert, int row, Entry entry)
    {
        var columns = EntryColumns.All;
        var first = 2 + (row * columns.Length);
        for (var column = 0; column < columns.Length; column++)
            Bind(insert, first + column, columns[column].Value(entry));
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

    private void Check(int result)
    {
        if (result != raw.SQLITE_OK)
            SqliteException.ThrowExceptionForRC(result, _database);
    }
}
