using System.Data.Common;

namespace PsOrleans.Silo;

/// <summary>
/// Lets the jobs of a group share their round trips. Each job runs until it awaits a statement. All the statements that wait are
/// then sent at once, in order, and the jobs go on. So a group takes as many round trips as its longest job, and the statements
/// of its jobs interleave. With SQLite there is no trip to share, and each statement runs at once.
/// </summary>
/// <remarks>A job must await nothing else, so that it stays on the database's thread.</remarks>
internal sealed class Pipeline(Session session)
{
    private readonly bool _batches = session.Connection.CanCreateBatch;
    private List<Statement> _waiting = [];

    /// <summary>Gives how many rows it changed. A job that need not know can go on without awaiting it.</summary>
    public Task<int> Execute(string sql, params object?[] values) =>
        _batches ? Add(new Change(sql, values)).Task : Task.FromResult(session.Execute(sql, values));

    public Task<List<T>> Query<T>(string sql, Func<DbDataReader, T> read, params object?[] values) =>
        _batches ? Add(new Rows<T>(sql, values, read)).Task : Task.FromResult(session.Query(sql, read, values));

    /// <summary>Sends statements until no job has another.</summary>
    public void Drain()
    {
        while (_waiting.Count > 0)
        {
            var sent = _waiting;
            _waiting = [];
            if (sent is [var only])
                only.RunAlone(session);
            else
                Send(sent);
            sent.ForEach(statement => statement.Resume());
        }
    }

    private T Add<T>(T statement)
        where T : Statement
    {
        _waiting.Add(statement);
        return statement;
    }

    private void Send(List<Statement> statements)
    {
        using var batch = session.Connection.CreateBatch();
        foreach (var sql in session.NeedsBegin ? session.Begin : [])
            AddTo(batch, sql, []);
        var commands = statements.ConvertAll(statement => AddTo(batch, statement.Sql, statement.Values));
        if (session.NeedsBegin)
            AddTo(batch, "COMMIT", []);

        using (var rows = batch.ExecuteReader())
            statements.ForEach(statement => statement.Read(rows));
        foreach (var (statement, command) in statements.Zip(commands))
            statement.ChangedRows = command.RecordsAffected;
    }

    private static DbBatchCommand AddTo(DbBatch batch, string sql, object?[] values)
    {
        var command = batch.CreateBatchCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@{index}";
            parameter.Value = value ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        batch.BatchCommands.Add(command);
        return command;
    }

    private abstract class Statement(string sql, object?[] values)
    {
        public string Sql => sql;

        public object?[] Values => values;

        public int ChangedRows { get; set; }

        public abstract void RunAlone(Session session);

        /// <summary>Reads its result, if it has one, and moves on to the batch's next.</summary>
        public virtual void Read(DbDataReader rows)
        {
        }

        /// <summary>Runs its job, on this thread, up to the next statement that it awaits.</summary>
        public abstract void Resume();
    }

    private sealed class Change(string sql, object?[] values) : Statement(sql, values)
    {
        private readonly TaskCompletionSource<int> _ended = new();

        public Task<int> Task => _ended.Task;

        public override void RunAlone(Session session) => ChangedRows = session.Execute(Sql, Values);

        public override void Resume() => _ended.SetResult(ChangedRows);
    }

    private sealed class Rows<T>(string sql, object?[] values, Func<DbDataReader, T> read) : Statement(sql, values)
    {
        private readonly TaskCompletionSource<List<T>> _ended = new();
        private List<T> _items = [];

        public Task<List<T>> Task => _ended.Task;

        public override void RunAlone(Session session) => _items = session.Query(Sql, read, Values);

        public override void Read(DbDataReader rows)
        {
            while (rows.Read())
                _items.Add(read(rows));
            rows.NextResult();
        }

        public override void Resume() => _ended.SetResult(_items);
    }
}
