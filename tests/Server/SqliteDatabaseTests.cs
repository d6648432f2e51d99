using Microsoft.Data.Sqlite;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class SqliteDatabaseTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public void Files_that_are_not_ours_are_refused_and_left_as_they_are()
    {
        using (var other = new Session(new SqliteConnection($"Data Source={_folder["other.db"]};Pooling=False")))
        {
            other.Connection.Open();
            other.Execute("CREATE TABLE orders (id)");
        }

        foreach (var path in new[] { _folder["other.db"], _folder.Write("text.db", "This is no database, only some notes.") })
        {
            var before = File.ReadAllBytes(path);
            Check.Refused(() => new SqliteDatabase(path).Dispose(), path, "Move it away");
            Assert.Equal(before, File.ReadAllBytes(path));
        }
    }

    [Fact]
    public void A_database_from_a_later_version_is_refused()
    {
        using (var database = new SqliteDatabase(_folder["work.db"]))
        using (var connection = database.Connect())
            connection.Execute("INSERT INTO migrations (ScriptName, Applied) VALUES ('sqlite/9999-later', '2030-01-01')");
        Check.Refused(() => new SqliteDatabase(_folder["work.db"]).Dispose(), "a later version");
    }

    [Fact]
    public async Task A_full_disk_is_an_error_and_every_answered_decision_is_there_afterwards()
    {
        await using var served = new Served();
        await served.InitializeAsync();
        var agent = await served.Api.Create("{ arms: [a, b] }");

        // SQLite then fails as it does on a full disk, until the writer connects again.
        await served.Database.Write(session =>
            session.Scalar($"PRAGMA max_page_count = {(long)session.Scalar("PRAGMA page_count")! + 5}"));
        List<string> answered = [];
        var answer = await served.Api.Post($"{agent}/decisions");
        while (answer.Status == 200 && answered.Count < 10_000)
        {
            answered.Add(answer["id"]);
            answer = await served.Api.Post($"{agent}/decisions");
        }

        answer.IsProblem(503, "the disk is full");
        answered.Add((await served.Api.Decide(agent)).Id);
        Assert.Equal(answered, (await served.Api.Log(agent)).Select(row => row[1]));
    }

    [Fact]
    public async Task The_write_ahead_file_shrinks_once_a_long_reader_has_ended()
    {
        const int Megabyte = 1 << 20;
        using var database = new SqliteDatabase(_folder["work.db"]);
        using var reader = database.Connect();
        reader.Execute("BEGIN; SELECT count(*) FROM agents");
        await AddPart(0, 90 * Megabyte);
        await AddPart(1, 1);
        Assert.InRange(new FileInfo(_folder["work.db-wal"]).Length, 90 * Megabyte, long.MaxValue);

        reader.Execute("COMMIT");
        var parts = 2;
        await Check.Eventually(async () =>
        {
            await AddPart(parts++, 0);
            return new FileInfo(_folder["work.db-wal"]).Length <= Megabyte;
        });
        Assert.Equal((90L * Megabyte) + 1, reader.Scalar("SELECT sum(length(rewards)) FROM table_parts"));

        Task AddPart(int part, int bytes) => database.Write(session =>
            session.Execute("INSERT INTO table_parts VALUES ('table', @0, NULL, zeroblob(@1))", part, bytes));
    }

    public void Dispose() => _folder.Dispose();
}
