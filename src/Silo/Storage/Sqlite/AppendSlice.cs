using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// The part of an append that one transaction holds. SQLite has one writer, so a large append is cut up to let other tenants'
/// commits in between. It is still all or nothing: <see cref="Journal.Open"/> undoes one that did not finish.
/// </summary>
/// <param name="Append">Some of the entries.</param>
/// <param name="UnfinishedAfter">Where the whole append began, or null in its last slice.</param>
internal sealed record AppendSlice(Append Append, long? UnfinishedAfter)
{
    public static IEnumerable<AppendSlice> Of(Append whole)
    {
        var after = whole.After;
        var size = 0;
        List<Entry> entries = [];
        foreach (var entry in whole.Entries)
        {
            if (size >= JobSize.Large)
            {
                var through = entries[^1].Position;
                yield return new AppendSlice(whole with { After = after, Through = through, Entries = entries }, whole.After);
                after = through;
                size = 0;
                entries = [];
            }

            entries.Add(entry);
            size += JobSize.Of(entry);
        }

        yield return new AppendSlice(whole with { After = after, Entries = entries }, UnfinishedAfter: null);
    }
}
