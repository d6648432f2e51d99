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
        engine ??= plan.LiveAgents is not null ? Engine.General : Lanes.UseWide ? Engine.Wide : Engine.Narrow;
        var recorder = new Recorder(plan.Layout.Length);
        var policies = Enumerable.Range(0, plan.Policies.Count).ToArray();
        var inLanes = engine == Engine.General ? [] : Array.FindAll(policies, p => Ar1Kernel.Fits(plan.Model, plan.Policies[p]));
        var others = policies.Except(inLanes).ToArray();

        var (first, count) = plan.TrialsOf(shard);
        using var memory = new LaneMemory();
        List<Course> courses = [];
        if (inLanes.Length > 0)
        {
            courses.Add(engine == Engine.Wide
                ? new Ar1Kernel<Lanes512>(plan, inLanes, recorder, progress, memory)
                : new Ar1Kernel<NativeLanes>(plan, inLanes, recorder, progress, memory));
        }

        if (others.Length > 0)
            courses.Add(new GeneralCourse(plan, others, count, recorder, progress));

        var totals = Array.ConvertAll(policies, _ => new double[Lanes.Block]);
        for (long done = 0; done < count; done += Lanes.Block)
        {
            var trials = (int)Math.Min(Lanes.Block, count - done);
            foreach (var course in courses)
                course.Run(first + done, trials, totals);
            RecordPairs(plan.Layout, recorder, totals, trials);
        }

        return recorder.ToTally(count);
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
