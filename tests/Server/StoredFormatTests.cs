namespace PsOrleans.Tests;

/// <summary>
/// What a release stored must open in every later one. A folder in tests/Data is never changed: a new format adds another.
/// </summary>
public sealed class StoredFormatTests
{
    [Theory, InlineData("format-1", false), InlineData("format-1", true), InlineData("format-2", true)]
    public async Task An_early_fixture_opens_whole(string fixture, bool onPostgres)
    {
        await using var served = new Restorable(onPostgres);
        var folder = served.FolderOf(fixture);
        await served.StartFrom(folder);
        await EarlyFixtureCheck.Verify(served, Restorable.ReadAnswers(folder));
    }

    [Theory, InlineData("release-c55b7a4", false), InlineData("release-c55b7a4", true)]
    public async Task What_a_release_stored_gives_the_answers_that_it_gave(string fixture, bool onPostgres)
    {
        await using var served = new Restorable(onPostgres);
        await VerifyAnswers(served, served.FolderOf(fixture));
    }

    [Theory, InlineData("release-c55b7a4", false), InlineData("release-c55b7a4", true)]
    public async Task A_releases_agents_wait_for_their_windows_and_get_their_results_from_their_journals(
        string fixture, bool onPostgres)
    {
        await using var served = new Restorable(onPostgres);
        var answers = await served.StartAtTimeOf(served.FolderOf(fixture));

        // That one has arms which were removed and added again, and which its log cannot tell apart.
        var agents = Array.FindAll(
            await Transcript.ListAgents(served, (string)answers["key"]!), each => each.Name != "ar1-changed");
        foreach (var agent in agents)
        {
            Assert.Equal("true", (await agent.Api.Get($"{agent.Name}/description"))["waitForWindow"]);
            await ResultsMatchLog(agent, haveAllSettled: false);
            await agent.Checkpoint();
            await agent.Unload();
        }

        served.Clock.Advance(Sample.RewardWindow);
        foreach (var agent in agents.Where(each => !each.Name.Contains("pruned")))
            await ResultsMatchLog(agent, haveAllSettled: true);
    }

    /// <summary>A silo of the release must be able to take over what this version has stored.</summary>
    [Theory, InlineData("release-c55b7a4", false), InlineData("release-c55b7a4", true)]
    public async Task A_release_stored_every_key_and_checkpoints_store_the_same_keys(string fixture, bool onPostgres)
    {
        await using var served = new Restorable(onPostgres);
        var answers = await served.StartAtTimeOf(served.FolderOf(fixture));
        var released = await StoredKeys.ReadRecords(served);
        Assert.All(released, kind => StoredKeys.HasExactly(kind.Key, kind.Value));

        foreach (var agent in await Transcript.ListAgents(served, (string)answers["key"]!))
            await agent.Checkpoint();
        var current = await StoredKeys.ReadRecords(served);
        Assert.Empty(current["snapshot"].Intersect(released["snapshot"]));
        Assert.All(["snapshot", "posterior"], kind => StoredKeys.HasAll(kind, current[kind].Except(released[kind])));
    }

    /// <summary>With NEW_FIXTURE naming a folder, this also leaves a fixture there.</summary>
    [Theory, InlineData(false), InlineData(true)]
    public async Task This_version_stores_the_same_keys_and_its_backup_gives_the_same_answers(bool onPostgres)
    {
        await using var original = new Restorable(onPostgres);
        await original.InitializeAsync();
        var key = await Sample.Store(original);
        Assert.All(await StoredKeys.ReadRecords(original), kind => StoredKeys.HasAll(kind.Key, kind.Value));

        var folder = original.NewFixtureFolder;
        await original.BackUp(folder);
        Restorable.WriteAnswers(folder, await Transcript.Record(original, key));

        await using var restored = new Restorable(onPostgres);
        await VerifyAnswers(restored, folder);
    }

    private static async Task ResultsMatchLog(SampleAgent agent, bool haveAllSettled)
    {
        var results = await agent.Api.Get($"{agent.Name}/results");
        var log = await ReleasedLog.Read(agent.Api, agent.Name);
        foreach (var arm in results.Json["arms"]!.AsArray())
        {
            var rows = Array.FindAll(log, row => row[2] == (string?)arm!["name"]);
            Assert.True(rows.Length == (int)arm!["decisions"]!, $"{agent.Name} has {rows.Length} rows for {arm}");
            Assert.Equal(rows.Count(row => row[5] == "rewarded"), (int)arm["rewarded"]!);
            if (!haveAllSettled)
                continue;
            Assert.Equal(rows.Length, (int)arm["settled"]!);
            var outcomes = rows.Where(row => row[5] is "rewarded" or "defaulted");
            Assert.Equal(outcomes.Sum(row => double.Parse(row[4], provider: null)), (double)arm["sum"]!, 1e-9);
        }
    }

    private static async Task VerifyAnswers(Restorable served, string folder)
    {
        var expected = await served.StartAtTimeOf(folder);
        TranscriptCheck.Same(expected, await Transcript.Record(served, (string)expected["key"]!));
    }
}
