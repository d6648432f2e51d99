using System.CommandLine;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

/// <summary>The options that say where results go.</summary>
internal static partial class OutputOptions
{
    private const int MaxNameLength = 60;

    public static Option<string?> Out { get; } = new("--out")
    {
        HelpName = "DIR",
        Description = "The folder for the report and the other results [default: a folder in results/]",
    };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print only the result, as JSON" };

    public static IReadOnlyList<Option> All { get; } = [Out, Json];

    /// <summary>Takes the folder that --out names, or else the one with this name in results/.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="name">The name of the results.</param>
    /// <param name="fileNames">Files that will be written, so that a conflict is found before the work starts.</param>
    public static OutputFolder Claim(ParseResult parsed, string name, IEnumerable<string> fileNames) =>
        OutputFolder.Claim(Folder(parsed, Out) ?? Path.Join("results", SafeName(name)), fileNames, Terminal.Notice);

    /// <summary>The folder that an option names, or null if the option was not given.</summary>
    public static string? Folder(ParseResult parsed, Option<string?> option)
    {
        var path = parsed.GetValue(option);
        new Field(option.Name).Require(path is not ("" or ['-', '-', ..]), "no path follows it. Give a folder.");
        return path;
    }

    /// <summary>A name that can stand in a path, and cannot lead out of it.</summary>
    public static string SafeName(string name)
    {
        var safe = UnsafeCharacters().Replace(name, "-").Trim('-', '.');
        return safe == "" ? "experiment" : safe[..Math.Min(safe.Length, MaxNameLength)];
    }

    [GeneratedRegex(@"[^\w.]+")]
    private static partial Regex UnsafeCharacters();
}
