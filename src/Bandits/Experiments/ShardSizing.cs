namespace PsOrleans.Bandits;

/// <summary>How many trials a shard has. Stored runs depend on these rules.</summary>
internal readonly struct ShardSizing(Model model, long horizon, long trials)
{
    // A shard's size, in arms × steps: large enough to outweigh a message and a write, and small enough to share out.
    private const double MinShardSize = 1 << 20;
    private const double UsualMaxShardSize = 1 << 26;
    private const double CoarseShards = 64;
    private const double MaxShards = 1 << 16;
    private const int StepsToStartTrial = 16;

    // Enough shards to keep 200 threads busy, each large enough to take some milliseconds for each policy.
    private const double FineShards = 512;
    private const double EnoughShards = 200;
    private const double MinFineShardSize = 1 << 18;
    private const double MinFineShardSizeInKernel = 1 << 21;

    private double TrialSize => (double)(horizon + StepsToStartTrial) * model.StepCost;

    private double TotalSize => TrialSize * trials;

    private double CoarseSize =>
        Math.Clamp(TotalSize / CoarseShards, MinShardSize, Math.Max(UsualMaxShardSize, TotalSize / MaxShards));

    /// <summary>The rule of the first release.</summary>
    public long CoarseTrials() => TrialsIn(CoarseSize);

    public long FineTrials()
    {
        var fineSize = Math.Max(TotalSize / FineShards, PlainAr1.Is(model) ? MinFineShardSizeInKernel : MinFineShardSize);
        var trialsPerShard = TrialsIn(Math.Min(CoarseSize, fineSize));
        return KernelParts<NativeLanes>.CanPlay(model) ? FillLanes(trialsPerShard) : trialsPerShard;
    }

    private long TrialsIn(double size)
    {
        var multiple = PlainAr1.Is(model) ? Lanes.Block : 1;
        return Math.Min(trials, (long)Math.Ceiling(size / TrialSize / multiple) * multiple);
    }

    // Rounds a shard up to fill the kernel's lanes, if that leaves enough shards or at least half as many as before.
    private long FillLanes(long trialsPerShard)
    {
        var minShards = Math.Min(EnoughShards, Math.Ceiling((double)trials / trialsPerShard) / 2);
        foreach (var lanes in (int[])[Lanes.Block, Lanes.ShortBlock, Lanes.ShortBlock / 2])
        {
            var filled = Math.Min(trials, (trialsPerShard + lanes - 1) / lanes * lanes);
            if (Math.Ceiling((double)trials / filled) >= minShards)
                return filled;
        }

        return trialsPerShard;
    }
}
