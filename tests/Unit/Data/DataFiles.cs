using System.IO.Compression;
using System.Text;
using PsOrleans.Data;

namespace PsOrleans.Tests;

/// <summary>Writes data files, reads them as the commands do, and keeps the notices.</summary>
public abstract class DataFiles : IDisposable
{
    private readonly Folder _folder = new();

    protected List<string> Notices { get; } = [];

    private protected static ReadOptions Fit => new(DataUse.Fit);

    private protected static ReadOptions Replay => new(DataUse.Replay);

    private protected static ReadOptions Evaluate => new(DataUse.Evaluate);

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A header, and a line for each number from 0.</summary>
    protected static string Lines(string header, int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line).Prepend(header));

    protected static string Day(int day) => $"{new DateOnly(2024, 1, 1).AddDays(day):O}";

    internal static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>Each arm's mean reward of a play.</summary>
    private protected static Dictionary<string, double> Averages(DataFile file)
    {
        var log = file.Log!;
        double Plays(int row) =>
            (log.Counts.IsEmpty ? 1 : log.Counts.Span[row]) * (log.Weights.IsEmpty ? 1 : log.Weights.Span[row]);
        return Enumerable.Range(0, log.Rows).GroupBy(row => log.Arms[log.Played.Span[row]]).ToDictionary(
            arm => arm.Key,
            arm => Math.Round(arm.Sum(row => Plays(row) * log.Rewards.Span[row]) / arm.Sum(Plays), 10));
    }

    protected string Write(string name, string text) => _folder.Write(name, text);

    protected void AssertNotice(params string[] parts) =>
        Assert.Contains(Notices, notice => parts.All(part => notice.Contains(part, StringComparison.Ordinal)));

    private protected DataFile Read(string text, ReadOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    // The name says nothing of the format.
    private protected DataFile Read(byte[] bytes, ReadOptions? options = null) =>
        DataFile.Read(_folder.Write("data", bytes), options ?? Fit, Notices.Add);

    private protected DataFile Read(string text, ColumnNames columns) => Read(text, Fit with { Columns = columns });
}
