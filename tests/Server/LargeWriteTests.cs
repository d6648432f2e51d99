using PsOrleans.Serving;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>How SQLite stores what is large.</summary>
public sealed class LargeWriteTests(Served served) : IClassFixture<Served>
{
    private static readonly object ManyObservations =
        new { id = "many", observations = Enumerable.Repeat(new { arm = "a", value = 1 }, 10_000) };

    private Api Api => served.Api;

    [Fact]
    public async Task A_list_that_fills_the_disk_half_way_is_not_taken_and_its_retry_counts_once()
    {
        var agent = await Api.Create("{ arms: [a, b] }");
        var rows = $"journal WHERE agent = {await served.NumberOf(agent)}";

        // The limit holds until the writer connects again. It leaves room for a few slices.
        await served.Database.Write(session =>
        {
            var usedPages = (long)session.Scalar("PRAGMA page_count")! - (long)session.Scalar("PRAGMA freelist_count")!;
            return session.Scalar($"PRAGMA max_page_count = {usedPages + 70}");
        });
        (await Api.Post($"{agent}/observations", ManyObservations)).IsProblem(503, "the disk is full");
        Assert.InRange(await served.Count(rows), JobSize.Large, 9000);

        await served.Restart();
        Assert.Equal("0", (await Api.Get(agent))["observations"]);
        Assert.Equal(1, await served.Count(rows));
        Assert.Equal("accepted", (await Api.Post($"{agent}/observations", ManyObservations))["status"]);

        await served.Restart();
        Assert.Equal("duplicate", (await Api.Post($"{agent}/observations", ManyObservations))["status"]);
        Assert.Equal("10000", (await Api.Get(agent))["observations"]);
    }

    [Fact]
    public async Task A_writer_cannot_finish_an_append_that_was_undone()
    {
        var agent = await Api.Create("{ arms: [a, b] }");
        var stored = (await served.Service<IJournal>().Open(await served.KeyOf(agent)))!;
        var entries = Enumerable.Range(2, JobSize.Large + 1).Select(position => new Entry(position, EntryKind.Decision, 0));
        var whole = new Append(stored.Number, After: 1, Through: JobSize.Large + 2, stored.Time, Retention: null, [.. entries]);
        var slices = AppendSlice.Of(whole).ToList();
        Assert.Equal([JobSize.Large, 1], slices.Select(slice => slice.Append.Entries.Count));

        Assert.True(await served.Database.Write(session => SqliteDatabase.Append(session, slices[0])));
        await served.Service<IJournal>().Open(await served.KeyOf(agent));
        Assert.False(await served.Database.Write(session => SqliteDatabase.Append(session, slices[1])));
        Assert.Equal(1, await served.Count($"journal WHERE agent = {stored.Number}"));
    }

    [Fact]
    public async Task A_large_snapshot_is_stored_in_under_half_its_length()
    {
        var agent = await Api.Create("{ arms: [a, b] }");
        await Api.Post($"{agent}/decisions", Enumerable.Repeat(new { }, 1000));
        var grain = await served.Grain(agent);
        await grain.Checkpoint();
        var before = (await Api.Get(agent)).Text;
        await grain.Unload();

        var stored = (await served.Service<IJournal>().Open(await served.KeyOf(agent)))!;
        var half = stored.Snapshot!.Length / 2;
        Assert.Equal(1, await served.Count($"snapshots WHERE agent = {stored.Number} AND length(state) < {half}"));
        Assert.Equal(before, (await Api.Get(agent)).Text);
    }
}
