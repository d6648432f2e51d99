using System.CommandLine;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>The options of every command that runs experiments.</summary>
internal sealed partial class RunOptions(ParseResult parsed)
{
    private const int MaxThreads = 1024;
    private const int MaxFolderNameLength = 60;

    public static Option<string?> OutOption { get; } =
        new("--out")
        {
            HelpName = "DIR",
            Description = "Where results go, and where a run resumes [default: a folder in results/]",
        };

    public static Option<bool> JsonOption { get; } = new("--json") { Description = "Print only the result, as JSON" };

    public static Option<long?> SeedOption { get; } =
        Usage.Number("--seed", "The seed of all random numbers [default: the file's, or 1]", long.MinValue, long.MaxValue);

    private static Option<long?> TrialsOption { get; } = Usage.Number(
        "--trials", "The trials in each cell [default: the file's, or to suit a table]", 1, Limits.Trials);

    public static Option<long?> ThreadsOption { get; } =
        Usage.Number("--threads", "Simulation threads [default: all cores]", 1, MaxThreads);

    public static Option<bool> LiveOption { get; } =
        new("--live") { Description = "Play every trial through real agent and arm grains, which is slow" };

    public static IReadOnlyList<Option> All { get; } =
        [OutOption, JsonOption, TrialsOption, SeedOption, ThreadsOption, .. ClusterOptions.All];

    public ParseResult Parsed => parsed;

    public bool Json => parsed.GetValue(JsonOption);

    public bool IsLive => parsed.GetValue(LiveOption);

    public int Threads => (int?)parsed.GetValue(ThreadsOption) ?? Environment.ProcessorCount;

    /// <summary>A name that can stand in a path, and cannot lead out of it.</summary>
    public static string SafeName(string name)
    {
        var safe = UnsafeCharacters().Replace(name, "-").Trim('-', '.');
        return safe == "" ? "experiment" : safe[..Math.Min(safe.Length, MaxFolderNameLength)];
    }

    /// <summary>The folder for results.</summary>
    public string Out(string name) =>
        Usage.Folder(parsed.GetValue(OutOption), OutOption.Name) ?? Path.Join("results", SafeName(name));

    public Experiment Override(Experiment experiment) => experiment with
    {
        Trials = parsed.GetValue(TrialsOption) ?? experiment.Trials,
        Seed = parsed.GetValue(SeedOption) ?? experiment.Seed,
    };

    [GeneratedRegex(@"[^\w.]+")]
    private static partial Regex UnsafeCharacters();
}
