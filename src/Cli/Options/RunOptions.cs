using System.CommandLine;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Cli;

/// <summary>The options of the commands that run experiments.</summary>
internal static class RunOptions
{
    private const int MaxThreads = 1024;

    private static readonly Option<long?> Trials = Number(
        "--trials",
        "How many times to simulate each policy [default: the experiment's, or for replay from 5 to 200]",
        1,
        Limits.Trials);

    public static Option<long?> Seed { get; } =
        Number("--seed", "The seed of all random numbers [default: the experiment's, or 1]", long.MinValue, long.MaxValue);

    public static Option<long?> Threads { get; } =
        Number("--threads", "How many threads simulate experiments [default: one for each core]", 1, MaxThreads);

    public static Option<bool> Live { get; } =
        new("--live") { Description = "Make every decision through the code that serves real agents. This is slow" };

    public static IReadOnlyList<Option> All { get; } = [.. OutputOptions.All, Trials, Seed, Threads, .. ClusterOptions.All];

    public static int ThreadCount(ParseResult parsed) => (int?)parsed.GetValue(Threads) ?? Environment.ProcessorCount;

    /// <summary>The experiment with the trials and the seed of the command line, where it gives any.</summary>
    public static Experiment Override(Experiment experiment, ParseResult parsed) => experiment with
    {
        Trials = parsed.GetValue(Trials) ?? experiment.Trials,
        Seed = parsed.GetValue(Seed) ?? experiment.Seed,
    };

    // It takes a whole number in any spelling that a file may use, such as 1e6.
    private static Option<long?> Number(string name, string description, long low, long high) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = argument =>
        {
            try
            {
                var at = new Field(name);
                var value = (long)Scalar.Read(JsonValue.Create(argument.Tokens[0].Value), typeof(long), at);
                at.RequireBetween(value, low, high);
                return value;
            }
            catch (BadInputException error)
            {
                argument.AddError(error.Message);
                return null;
            }
        },
    };
}
