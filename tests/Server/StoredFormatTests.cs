using System.Text.Json.Nodes;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>
/// What a release stored must open in every later one. A folder in tests/Data is never changed: a new format adds another.
/// </summary>
public sealed class StoredFormatTests
{
    [Theory, InlineData("format-1", false), InlineData("format-1", true), InlineData("format-2", true)]
    public async Task What_a_release_stored_opens_whole(string format, bool onPostgres)
    {
        var fixture = Path.Join(Shell.Root, "tests/Data", format, onPostgres ? "postgres" : "sqlite");
        await using var served = new Stored(onPostgres);
        if (served.Url is null)
            File.Copy(Path.Join(fixture, "psorleans.db"), served.Folder["psorleans.db"]);
        else
            Shell.Run(Postgres.Need("psql"), served.Url, "-q", "-v", "ON_ERROR_STOP=1", "-f", Path.Join(fixture, "dump.sql"));
        await served.InitializeAsync();
        await Sample.Verify(served, JsonNode.Parse(File.ReadAllText(Path.Join(fixture, "answers.json")))!);
    }

    /// <summary>With NEW_FIXTURE naming a folder, this also leaves there what it stored.</summary>
    [Theory, InlineData(false), InlineData(true)]
    public async Task A_backup_of_this_version_opens_whole(bool onPostgres)
    {
        await using Stored first = new(onPostgres), second = new(onPostgres);
        await first.InitializeAsync();
        var answers = await Sample.Store(first);
        var kept = Path.Join(
            Environment.GetEnvironmentVariable("NEW_FIXTURE") ?? first.Folder.Path, onPostgres ? "postgres" : "sqlite");
        Directory.CreateDirectory(kept);
        File.WriteAllText(Path.Join(kept, "answers.json"), answers.ToJsonString(new() { WriteIndented = true }) + "\n");
        if (onPostgres)
        {
            var dump = Path.Join(kept, "dump.sql");
            Shell.Run(
                Postgres.Need("pg_dump"),
                first.Url!,
                "--schema=psorleans",
                "--exclude-table-data=psorleans.silos",
                "--no-owner",
                "-f",
                dump);
            Shell.Run(Postgres.Need("psql"), second.Url!, "-q", "-v", "ON_ERROR_STOP=1", "-f", dump);
        }
        else
        {
            await first.Database.Read(session => session.Execute("VACUUM INTO @0", Path.Join(kept, "psorleans.db")));
            File.Copy(Path.Join(kept, "psorleans.db"), second.Folder["psorleans.db"]);
        }

        await second.InitializeAsync();
        await Sample.Verify(second, answers);
    }

    private sealed class Stored(bool onPostgres) : ServedWithKeys
    {
        public string? Url { get; } = onPostgres ? SharedPostgres.Server.NewDatabase() : null;

        internal override Database Open() => Url is null ? base.Open() : new PostgresDatabase(new(Url, "--postgres"));
    }
}
