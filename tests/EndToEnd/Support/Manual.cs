using System.Diagnostics;
using System.Text.RegularExpressions;

namespace PsOrleans.Tests;

/// <summary>Types the manual's commands into a shell, as a reader would.</summary>
internal static class Manual
{
    /// <summary>Waits for a server that the script has started.</summary>
    public const string AwaitServer = "curl -sf --retry 120 --retry-delay 1 --retry-connrefused localhost:8080/readyz >/dev/null";

    /// <summary>
    /// Runs a script that must succeed, with this build's psorleans unless the folder "tool" has one, and gives what it printed.
    /// What it leaves running is stopped.
    /// </summary>
    /// <param name="folder">The working directory.</param>
    /// <param name="url">What stands in for the manual's server, on port 8080.</param>
    /// <param name="blocks">The script's parts. The output of each ends with a line break.</param>
    public static string Type(Folder folder, string url, params IEnumerable<string> blocks)
    {
        Shell.Need("curl");
        var script = Regex.Replace(string.Join("\necho\n", blocks), @"(http://)?(localhost|0\.0\.0\.0):8080", url);
        const string StopJobs = "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT";
        var start = Command.Isolated(new ProcessStartInfo(Shell.Need("bash"), ["-ec", $"{StopJobs}\n{script}"]));
        start.WorkingDirectory = folder.Path;
        start.Environment["no_proxy"] = "127.0.0.1";
        start.Environment["PATH"] = string.Join(
            Path.PathSeparator, folder["tool"], AppContext.BaseDirectory, start.Environment["PATH"]);
        return Shell.Run(start);
    }

    /// <summary>A block that runs psorleans, as the line that <see cref="Command"/> takes.</summary>
    public static string CommandLine(string block) => Regex.Replace(block, "^(export|psorleans) ", "", RegexOptions.Multiline)
        .ReplaceLineEndings(" ")
        .Trim();

    public static string Text(string page) => File.ReadAllText(Path.Join(Shell.Root, page));
}
