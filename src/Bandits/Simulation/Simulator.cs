namespace PsOrleans.Bandits;

/// <summary>Which code plays the policies. All meet the same draws and make the same choices.</summary>
internal enum Engine
{
    /// <summary>The general path, for everything.</summary>
    General,

    /// <summary>The kernel on <see cref="NativeLanes"/> where it applies.</summary>
    Narrow,

    /// <summary>The kernel on <see cref="Lanes512"/> where it applies.</summary>
    Wide,

    /// <summary>The kernel on <see cref="ShortLanes"/> where it applies.</summary>
    Short,
}

/// <summary>Plays one shard: every policy through a range of trials of one environment.</summary>
internal static class Simulator
{
    // The kernel pays for a whole block of trials. A short one costs about as much as this many on the general path.
    private const int MinTrialsForKernel = 4;

    // What a lane of a short block costs, against one of a full block.
    private const double ShortLaneCost = 1.5;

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
        var trials = plan.TrialsOf(shard).Count;
        engine ??= FastestKernel(plan, trials);
        bool UsesKernel(int policy) => engine != Engine.General
            && (trials >= MinTrialsForKernel || PlainAr1.Is(plan.Model, plan.Policies[policy]))
            && KernelParts<NativeLanes>.CanPlay(plan, plan.Policies[policy]);
        var policies = Enumerable.Range(0, plan.Policies.Count).ToArray();
        var inKernel = Array.FindAll(policies, UsesKernel);
        var others = policies.Except(inKernel).ToArray();

        List<TrialRunner> runners = [];
        if (inKernel.Length > 0)
        {
            runners.Add(engine switch
            {
                Engine.Wide => new Kernel<Lanes512>(plan, inKernel, recorder, progress, memory),
                Engine.Short => new Kernel<ShortLanes>(plan, inKernel, recorder, progress, memory),
                _ => new Kernel<NativeLanes>(plan, inKernel, recorder, progress, memory),
            });
        }

        if (others.Length > 0)
            runners.Add(new GeneralRunner(plan, others, trials, recorder, progress));
        return runners;
    }

    private static Engine FastestKernel(EnvironmentPlan plan, long trials)
    {
        double LanesUsed(int block) => Math.Ceiling((double)trials / block) * block;
        var suitsShortBlocks = ShortLaneCost * LanesUsed(ShortLanes.Block) < LanesUsed(Lanes.Block);
        if (suitsShortBlocks && !plan.Policies.Any(policy => PlainAr1.Is(plan.Model, policy)))
            return Engine.Short;
        return Lanes.UseWide ? Engine.Wide : Engine.Narrow;
    }

    private static void RecordPairs(TallyLayout layout, Recorder recorder, double[][] totals, int trials)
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
