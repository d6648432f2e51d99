namespace PsOrleans.Bench;

/// <summary>The speed of <c>ps</c> on <c>auto</c>, on one thread, against that of another build of the command.</summary>
internal static class AutoSpeed
{
    private const int Rounds = 5;

    /// <param name="bench">The scratch folder.</param>
    /// <param name="otherProgram">The path of the other build's psorleans.dll.</param>
    public static void Run(Workbench bench, string otherProgram)
    {
        Console.WriteLine("| Arms | The other build, steps/s | This build, steps/s | Ratio |");
        Console.WriteLine("|---|---|---|---|");
        foreach (var (arms, trials) in new[] { (2, 40), (34, 6) })
        {
            var means = string.Join(", ", Enumerable.Range(0, arms).Select(arm => (20 + arm) / 1000.0));
            var file = bench.NewPath(".yaml");
            File.WriteAllText(
                file,
                $"{{ trials: {trials}, measures: reward, policies: ps, "
                + $"environments: {{ model: piecewise, segments: {{ steps: 100000, means: [{means}] }} }} }}");
            double Speed(string program) =>
                Workbench.Execute("dotnet", [program, "run", file, "--json", "--out", bench.NewPath(), "--threads", "1"])
                    .StepsPerSecond;

            var medians = Workbench.Medians(Rounds, () =>
            {
                var other = Speed(otherProgram);
                var own = Speed(Workbench.Program);
                return [other, own, own / other];
            });
            Console.WriteLine($"| {arms} | {medians[0]:N0} | {medians[1]:N0} | {medians[2]:F1} |");
        }
    }
}
