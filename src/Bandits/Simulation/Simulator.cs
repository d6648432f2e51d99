namespace PsOrleans.Bandits;

/// <summary>Which code plays the policies. All three meet the same draws and make the same choices.</summary>
internal enum Engine
{
    /// <summary>The general path, for everything.</summary>
    General,

    /// <summary>The AR(1) kernel on <see cref="NativeLanes"/> where it applies.</summary>
    Narrow,

    /// <summary>The AR(1) kernel on <see cref="Lanes512"/> where it applies.</summary>
    Wide,
}

/// <summary>Plays one shard: every policy through a range of trials of one environment.</summary>
internal static class Simulator
{
    /// <param name="plan">The environment and its policies.</param>
    /// <param name="shard">Which of its shards.</param>
    /// <param name="progress">
    /// Told every few milliseconds how many more decisions were made. It may throw to stop the run.
    /// </param>
    /// <param name="engine">By default the fastest.</param>
    public static Tally Run(EnvironmentPlan plan, int shard, Action<long> progress, Engine? engine = null)
    {
        using var memory = new LaneMemory();
        var recorder = new Recorder(plan.Layout.Length);
        if (plan.Model is TableModel { Plays: not null } periods)
            return Run(plan, shard, recorder, [new PeriodRunner(plan, periods, recorder, progress)]);
        return Run(plan, shard, recorder, CreateRunners(plan, shard, recorder, memory, progress, engine));
    }

    /// <summary>Plays a shard through runners that write to this recorder, and between them play each policy once.</summary>
    public static Tally Run(EnvironmentPlan plan, int shard, Recorder recorder, IReadOnlyList<ITrialRunner> runners)
    {
        var (first, count) = plan.TrialsOf(shard);
        double[][] totals = [.. plan.Policies.Select(_ => new double[Lanes.Block])];
        for (long done = 0; done < count; done += Lanes.Block)
        {
            var trials = (int)Math.Min(Lanes.Block, count - done);
            for (var i = 0; i < runners.Count; i++)
                runners[i].Run(first + done, trials, totals);
            RecordPairs(plan.Layout, recorder, totals, trials);
        }

        return recorder.ToTally(count);
    }

    /// <summary>The kernel for the policies that it can play, and the general path for the rest.</summary>
    public static List<TrialRunner> CreateRunners(
        EnvironmentPlan plan, int shard, Recorder recorder, LaneMemory memory, Action<long> progress, Engine? engine)
    {
        engine ??= Lanes.UseWide ? Engine.Wide : Engine.Narrow;
        bool UsesKernel(int policy) => engine != Engine.General && Ar1Kernel.Fits(plan.Model, plan.Policies[policy]);
        var policies = Enumerable.Range(0, plan.Policies.Count).ToArray();
        var inKernel = Array.FindAll(policies, UsesKernel);
        var others = policies.Except(inKernel).ToArray();

        List<TrialRunner> runners = [];
        if (inKernel.Length > 0)
        {
            runners.Add(engine == Engine.Wide
                ? new Ar1Kernel<Lanes512>(plan, inKernel, recorder, progress, memory)
                : new Ar1Kernel<NativeLanes>(plan, inKernel, recorder, progress, memory));
        }

        if (others.Length > 0)
            runners.Add(new GeneralRunner(plan, others, plan.TrialsOf(shard).Count, recorder, progress));
        return runners;
    }

    private static void RecordPairs(Layout layout, Recorder recorder, double[][] totals, int trials)
    {
        Span<double> differences = stackalloc double[trials];
        for (var later = 1; later < totals.Length; later++)
        {
            for (var earlier = 0; earlier < later; earlier++)
            {
                for (var trial = 0; trial < trials; trial++)
                    differences[trial] = totals[later][trial] - totals[earlier][trial];
                recorder.Add(layout.Pair(later, earlier), differences);
            }
        }
    }
}
