namespace PsOrleans.Bench;

/// <summary>How the time and the peak memory of <c>run</c> grow with ten times the work.</summary>
internal static class Scale
{
    public static void Run(Workbench bench)
    {
        ProcessResult Measure(int trials, int horizon) => bench.Run(
            $"{{ horizon: {horizon}, trials: {trials}, policies: [ps, ts], environments: [{Workbench.Ar1(2)}] }}", threads: 2);

        var median = Workbench.Medians(3, () =>
        {
            var usual = Measure(50_000, 1000);
            var trials = Measure(500_000, 1000);
            var horizon = Measure(50_000, 10_000);
            return [usual.Seconds, usual.PeakMegabytes, .. Growth(trials), .. Growth(horizon)];

            double[] Growth(ProcessResult large) =>
                [
                    large.Seconds / usual.Seconds,
                    10 * usual.StepsPerSecond / large.StepsPerSecond,
                    large.PeakMegabytes / usual.PeakMegabytes,
                ];
        });
        Console.WriteLine($"50,000 trials of 1,000 steps take {median[0]:F1} s and {median[1]:F0} MB.\n");
        Console.WriteLine("| Ten times the | Time of the command | Time of the simulation | Peak memory |\n|---|---|---|---|");
        Console.WriteLine($"| Trials | ×{median[2]:F1} | ×{median[3]:F1} | ×{median[4]:F2} |");
        Console.WriteLine($"| Horizon | ×{median[5]:F1} | ×{median[6]:F1} | ×{median[7]:F2} |");
    }
}
