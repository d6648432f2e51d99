using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>Reads an agent's log without any column that is newer than the fixtures.</summary>
internal static partial class ReleasedLog
{
    public static readonly string[] Columns =
        ["time", "decision", "arm", "probability", "reward", "status", "offered", "features"];

    /// <summary>The rows under the header, by default with the first release's columns. A quoted cell keeps its quotes.</summary>
    public static async Task<string[][]> Read(Api api, string agent, int? columns = null)
    {
        var log = await api.Get($"{agent}/log");
        Assert.True(log.Status == 200, log.Text);
        var rows = Array.ConvertAll(log.Text.Split('\n')[..^1], line => CommaOutsideQuotes().Split(line));
        Assert.Equal(Columns, rows[0].Take(Columns.Length));
        return Array.ConvertAll(rows[1..], row => row[..(columns ?? Columns.Length)]);
    }

    [GeneratedRegex(""",(?=(?:[^"]*"[^"]*")*[^"]*$)""")]
    private static partial Regex CommaOutsideQuotes();
}
