namespace PsOrleans.Bench;

/// <summary>The whole of <c>run</c>, grains and storage included, against a bare SIMD loop in C.</summary>
internal static class Speed
{
    public static void Run(Workbench bench)
    {
        Console.WriteLine(
            "| Arms | C, steps/s | `run`, steps/s | Ratio | Gain of 2 copies of C | Gain of 2 threads | Ratio of gains |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var arms in (int[])[2, 10])
        {
            var trials = 2_000_000 / arms;
            var experiment =
                $"{{ horizon: 1000, trials: {trials}, measures: [reward], policies: [ps], environments: "
                + $"[{Workbench.Ar1(arms)}] }}";
            var median = Workbench.Medians(7, () =>
            {
                var baseline = Workbench.Baseline(bench.BaselinePath, arms, trials);
                var one = bench.Run(experiment, threads: 1).StepsPerSecond;
                var copies = Workbench.Baseline(bench.BaselinePath, arms, trials, copies: 2) / baseline;
                var two = bench.Run(experiment, threads: 2).StepsPerSecond / one;
                return [baseline / 1e6, one / 1e6, one / baseline, copies, two, two / copies];
            });
            Console.WriteLine(
                $"| {arms} | {median[0]:F1}M | {median[1]:F1}M | "
                + $"{string.Join(" | ", median[2..].Select(ratio => $"{ratio:F2}"))} |");
        }
    }
}
