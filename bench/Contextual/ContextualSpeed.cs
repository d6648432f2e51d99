using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>The processor time of scoring 10 arms in a context of 10 fields, and of learning one reward there.</summary>
internal static class ContextualSpeed
{
    private const int Rounds = 7;

    public static void Run()
    {
        Console.WriteLine("| Fields | µs to score | µs to learn |");
        Console.WriteLine("|---|---|---|");
        var generator = new GeneratedTask("speed", Outcome.Click, Level: -2, Effect: 0.5) { Rows = 20_000, Arms = 10 };
        Measure("10 of text", generator with { Categories = 10, Irrelevant = 0 });
        Measure("7 of text, 3 numbers", generator with { Categories = 7, Numbers = 3, Irrelevant = 0 });
        Measure("10 numbers", generator with { Categories = 0, Numbers = 10, Irrelevant = 0 });
    }

    private static void Measure(string name, GeneratedTask generator)
    {
        var rows = ContextualTask.Of(name, generator.Generate(seed: 1)).AllRows;
        var belief = new ContextualBelief(generator.Arms, new ContextualFilter(isWallClock: false), default);
        double Time(Action<TaskRow, int> act) => Enumerable.Range(0, Rounds)
            .Select(_ =>
            {
                var start = Environment.CpuUsage.TotalTime;
                foreach (var (index, row) in rows.Index())
                {
                    belief.Present(row.Context);
                    act(row, index % generator.Arms);
                    belief.Advance();
                }

                return (Environment.CpuUsage.TotalTime - start).TotalMicroseconds / rows.Count;
            })
            .Order()
            .ElementAt(Rounds / 2);

        var learning = Time((row, arm) => belief.Observe(arm, row.Rewards[arm]));
        var scoring = Time((_, arm) => belief.Mean(arm));
        Console.WriteLine($"| {name} | {scoring:F1} | {learning:F1} |");
    }
}
