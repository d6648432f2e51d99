using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using PsOrleans.Contracts;
using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>As <see cref="StoredFormatTests"/>, for the formats that release 0.2.0 added.</summary>
public sealed class ExtendedFormatTests
{
    private const string Fixture = "release-0.2.0";

    [Theory, InlineData(false), InlineData(true)]
    public async Task What_the_release_stored_opens_whole_and_gives_the_answers_that_it_gave(bool onPostgres)
    {
        await using var served = new Restorable(onPostgres);
        await Verify(served, served.FolderOf(Fixture));
    }

    /// <summary>
    /// Writes a fixture into the folder that NEW_FIXTURE names. It runs only when asked for: <c>tests/make-fixture NAME</c>.
    /// </summary>
    [Theory(Explicit = true), InlineData(false), InlineData(true)]
    public async Task Make_a_fixture(bool onPostgres)
    {
        await using var original = new Restorable(onPostgres);
        await original.InitializeAsync();
        var (key, decideKey) = await ExtendedSample.Store(original);
        await HasEveryStoredKey(original);

        var folder = original.NewFixtureFolder;
        await original.BackUp(folder);
        Restorable.WriteAnswers(folder, await ExtendedTranscript.Record(original, key, decideKey));

        await using var restored = new Restorable(onPostgres);
        await Verify(restored, folder);
    }

    private static async Task Verify(Restorable served, string folder)
    {
        var expected = await served.StartAtTimeOf(folder);
        await KeepsEveryValue<AgentSnapshot>(served, "state FROM snapshots", AgentSnapshot.Format);
        await KeepsEveryValue<ClockState>(served, "state FROM clock", ClockState.Format);
        await KeepsEveryValue<StoredConfiguration>(served, "detail FROM journal WHERE kind = 5", StoredConfiguration.Format);

        var actual = await ExtendedTranscript.Record(served, (string)expected["key"]!, (string)expected["decideKey"]!);
        TranscriptCheck.Includes(expected, actual);

        // These hold whatever was recorded.
        Assert.Equal((403, 403), ((int)actual["pastArmQuota"]!, (int)actual["decideKeyReads"]!));
        Assert.Equal(ExtendedSample.ClockStep, (long)actual["clockStep"]!);
        Assert.All(actual["agents"]!.AsObject(), agent => Assert.Equal("visit-100", (string?)agent.Value!["subjectsDecision"]));
        Assert.Equal(1, (long)actual["runs"]!["attemptsAtSwept"]!);
        Assert.True((bool)actual["runs"]!["namesItsPlugin"]!);
    }

    // A reader ignores a key that it does not know, so a record that is read and written again would lose a renamed one.
    private static async Task KeepsEveryValue<T>(Served served, string source, StoredFormat<T> format)
    {
        var records = await ReadTexts(served, source);
        Assert.NotEmpty(records);
        foreach (var record in records)
        {
            var rewritten = format.Write(format.Read(record));
            TranscriptCheck.Includes(JsonNode.Parse(record)!["value"]!, JsonNode.Parse(rewritten)!["value"]!);
        }
    }

    // Every key that a stored record declares must occur in this sample or in that of the first release.
    private static async Task HasEveryStoredKey(Served served)
    {
        string[] sources =
        [
            "state FROM snapshots", "state FROM posteriors", "state FROM clock", "detail FROM journal", "terms FROM journal",
        ];
        var records = await Task.WhenAll(sources.Select(source => ReadTexts(served, source)));
        var stored = string.Concat(records.SelectMany(texts => texts));
        var declared = new[] { typeof(Posterior), typeof(AgentSnapshot), typeof(Database) }
            .SelectMany(type => type.Assembly.GetTypes())
            .SelectMany(type => type.GetProperties())
            .Select(property => property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name)
            .OfType<string>();
        var missing = declared.Except(StoredKeys.Names).Where(key => !stored.Contains($"\"{key}\":", StringComparison.Ordinal));
        Assert.Equal("", string.Join(", ", missing));
        Assert.NotEqual(0, await served.Count("snapshot_parts"));
        Assert.NotEqual(0, await served.Count("posteriors WHERE arm < 0"));
        Assert.NotEqual(0, await served.Count("journal WHERE adds_to IS NOT NULL"));
    }

    private static Task<List<string>> ReadTexts(Served served, string source) =>
        served.Database.Read(session => session.Query($"SELECT {source}", row => CompressedText.Read(row[0]) ?? ""));
}
