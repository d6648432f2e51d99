using System.IO.Compression;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>A server on either database, which can be backed up into a folder, or started from such a backup.</summary>
internal sealed class Restorable(bool onPostgres) : ServedWithKeys
{
    private const string AnswersFile = "answers.json";

    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly string? _url = onPostgres ? SharedPostgres.Server.NewDatabase() : null;

    /// <summary>Where a new backup goes: under the folder that NEW_FIXTURE names, if it is set.</summary>
    public string NewFixtureFolder => Path.Join(Environment.GetEnvironmentVariable("NEW_FIXTURE") ?? Folder.Path, DatabaseName);

    private string DatabaseName => _url is null ? "sqlite" : "postgres";

    private string FileName => _url is null ? "psorleans.db" : "dump.sql";

    public static JsonNode ReadAnswers(string folder) => JsonNode.Parse(File.ReadAllText(Path.Join(folder, AnswersFile)))!;

    public static void WriteAnswers(string folder, JsonNode answers) =>
        File.WriteAllText(Path.Join(folder, AnswersFile), answers.ToJsonString(Readable) + "\n");

    /// <summary>This database's folder in a fixture.</summary>
    public string FolderOf(string fixture) => Path.Join(Shell.Root, "tests/Data", fixture, DatabaseName);

    /// <summary>Starts from a backup at the time when it was made, and gives the recorded answers.</summary>
    public async Task<JsonNode> StartAtTimeOf(string folder)
    {
        var answers = ReadAnswers(folder);
        Clock.SetUtcNow((DateTimeOffset)answers["time"]!);
        await StartFrom(folder);
        return answers;
    }

    public async Task BackUp(string folder)
    {
        var backup = Folder["backup"];
        if (_url is null)
        {
            await Database.Read(session => session.Execute("VACUUM INTO @0", backup));
        }
        else
        {
            string[] options = ["--schema=psorleans", "--exclude-table-data=psorleans.silos", "--no-owner"];
            Shell.Run(Postgres.Need("pg_dump"), [_url, .. options, "-f", backup]);
        }

        Directory.CreateDirectory(folder);
        await using var packed = new GZipStream(File.Create(Path.Join(folder, $"{FileName}.gz")), CompressionLevel.Optimal);
        await packed.WriteAsync(await File.ReadAllBytesAsync(backup));
    }

    /// <summary>Starts from a backup, which may be compressed.</summary>
    public async Task StartFrom(string folder)
    {
        var backup = Path.Join(folder, FileName);
        await using (Stream source = File.Exists(backup)
            ? File.OpenRead(backup)
            : new GZipStream(File.OpenRead($"{backup}.gz"), CompressionMode.Decompress))
        {
            await using var copy = File.Create(Folder[FileName]);
            await source.CopyToAsync(copy);
        }

        if (_url is not null)
            Shell.Run(Postgres.Need("psql"), _url, "-q", "-v", "ON_ERROR_STOP=1", "-f", Folder[FileName]);
        await InitializeAsync();
    }

    internal override Database Open() => _url is null ? base.Open() : new PostgresDatabase(new(_url, "--postgres"));
}
