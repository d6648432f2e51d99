using System.Diagnostics;

namespace PsOrleans.Tests;

/// <summary>Runs JavaScript with the packages of tests/node. Without Node or those, a test skips, but never in CI.</summary>
internal static class Node
{
    /// <summary>Runs a module with a key in PSORLEANS_KEY, and gives what it printed.</summary>
    public static string Run(string script, string key)
    {
        var start = new ProcessStartInfo(Shell.Need("node"), ["--input-type=module", "--eval", script])
        {
            WorkingDirectory = Path.Join(Shell.Root, "tests/node"),
            Environment = { ["PSORLEANS_KEY"] = key },
        };
        var hasPackages = Directory.Exists(Path.Join(start.WorkingDirectory, "node_modules"));
        Assert.SkipWhen(
            !hasPackages && Environment.GetEnvironmentVariable("CI") is null, "Its packages need: npm ci --prefix tests/node");
        return Shell.Run(start);
    }
}
