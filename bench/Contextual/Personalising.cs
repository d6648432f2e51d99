using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Bench;

/// <summary>What <c>ps</c> earns with the <c>contextual</c> model, on generated tasks and on those in a folder.</summary>
internal static class Personalising
{
    private const int Seeds = 3;
    private const int Delay = 100;

    /// <param name="folder">Tables with contexts, or null for the generated tasks.</param>
    public static void Run(string? folder)
    {
        Console.WriteLine($"Mean reward over {Seeds} seeds.\n");
        Console.WriteLine($"| Task | Rows | Random | Best | `ps` | `ps`, {Delay} steps late | µs a step |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var task in Tasks(folder))
        {
            var late = MeanReward(task, Delay);
            var start = Environment.CpuUsage.TotalTime;
            var prompt = MeanReward(task, delay: 0);
            var time = (Environment.CpuUsage.TotalTime - start).TotalMicroseconds / Seeds / task.Rows;
            Console.WriteLine(
                $"| `{task.Name}` | {task.Rows:N0} | {task.Random:G4} | {task.Best:G4} | {prompt:G4} | {late:G4} | {time:F1} |");
        }
    }

    /// <summary>What it costs that every row has an id of its own, and a field of its own too.</summary>
    public static void UniqueValues()
    {
        Console.WriteLine("| Task | Reward | With unique values | Change |");
        Console.WriteLine("|---|---|---|---|");
        foreach (var name in new[] { "rare-clicks", "interactions", "articles" })
        {
            var generator = GeneratedTask.All.Single(task => task.Name == name) with { Rows = 60_000 };
            var plain = MeanReward(ContextualTask.Of(name, generator.Generate(seed: 1)), delay: 0);
            var flooded = MeanReward(ContextualTask.Of(name, generator.Generate(seed: 1).Select(WithUniqueValues)), delay: 0);
            Console.WriteLine($"| `{name}` | {plain:G4} | {flooded:G4} | {(flooded / plain) - 1:+0.0%;-0.0%} |");
        }
    }

    public static IEnumerable<ContextualTask> Tasks(string? folder) => folder is null
        ? GeneratedTask.All.Select(task => ContextualTask.Of(task.Name, task.Generate(seed: 1)))
        : Directory.GetFiles(folder).Order(StringComparer.Ordinal).Select(Read);

    public static ContextualTask Read(string path) => ContextualTask.Of(
        Path.GetFileName(path).Split('.')[0], DataFile.Read(path, new ReadOptions(DataUse.Replay), _ => { }).Table!);

    private static (JsonObject, Offer[]) WithUniqueValues((JsonObject Context, Offer[] Offers) row, int index)
    {
        row.Context["id"] = $"id{index}";
        row.Context[$"key{index}"] = true;
        return row;
    }

    private static double MeanReward(ContextualTask task, int delay) =>
        Enumerable.Range(1, Seeds).Average(seed => task.Play(new PredictiveSampling(), seed, delay));
}
