using System.Globalization;
using PsOrleans.Bandits;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

internal sealed class ExperimentStore(Database database) : IExperimentStore
{
    public async Task<IReadOnlyList<StoredWork>> Open(string fingerprint, Experiment experiment)
    {
        await database.Write(session => session.Execute(
            "INSERT INTO experiments VALUES (@0, @1, @2) ON CONFLICT DO NOTHING",
            fingerprint,
            DescriptionWriter.ToJson(experiment),
            DateTime.UtcNow.ToString("O", CultureInfo.InvariantCulture)));
        return await database.Read(session => session.Query(
            "SELECT environment, first_shard, shards, tally FROM tallies WHERE experiment = @0",
            row => new StoredWork(row.GetInt32(0), row.GetInt32(1), row.GetInt32(2), TallyFormat.Read(row.GetString(3))),
            fingerprint));
    }

    public Task Save(string fingerprint, IReadOnlyList<StoredWork> work) => database.Write(session => work.Sum(each => session.Execute(
        """
        DELETE FROM tallies WHERE experiment = @0 AND environment = @1 AND first_shard >= @2 AND first_shard < @2 + @3;
        INSERT INTO tallies VALUES (@0, @1, @2, @3, @4);
        """,
        [fingerprint, each.Environment, each.FirstShard, each.Shards, TallyFormat.Write(each.Tally)])));
}
