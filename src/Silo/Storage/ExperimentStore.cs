using System.Data.Common;
using System.Globalization;
using PsOrleans.Bandits;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

// SQLite has no asynchronous calls, so the work moves off the grain's scheduler.
internal sealed class ExperimentStore(DbDataSource database) : IExperimentStore
{
    public Task<IReadOnlyList<StoredWork>> Open(string fingerprint, Experiment experiment) => Task.Run(() =>
    {
        using var connection = database.OpenConnection();
        connection.Execute(
            "INSERT INTO experiments VALUES (@0, @1, @2) ON CONFLICT DO NOTHING",
            fingerprint,
            DescriptionWriter.ToJson(experiment),
            DateTime.UtcNow.ToString("O", CultureInfo.InvariantCulture));

        using var query = connection.Command(
            "SELECT environment, first_shard, shards, tally FROM tallies WHERE experiment = @0", fingerprint);
        using var rows = query.ExecuteReader();
        List<StoredWork> work = [];
        while (rows.Read())
            work.Add(new StoredWork(rows.GetInt32(0), rows.GetInt32(1), rows.GetInt32(2), TallyFormat.Read(rows.GetString(3))));
        return (IReadOnlyList<StoredWork>)work;
    });

    public Task Save(string fingerprint, IReadOnlyList<StoredWork> work) => Task.Run(() =>
    {
        using var connection = database.OpenConnection();
        using var transaction = connection.BeginTransaction();
        foreach (var (environment, first, shards, tally) in work)
        {
            connection.Execute(
                """
                DELETE FROM tallies WHERE experiment = @0 AND environment = @1 AND first_shard >= @2 AND first_shard < @2 + @3;
                INSERT INTO tallies VALUES (@0, @1, @2, @3, @4);
                """,
                [fingerprint, environment, first, shards, TallyFormat.Write(tally)]);
        }

        transaction.Commit();
    });
}
