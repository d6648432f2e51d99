using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// The unsettled interactions that are too old to keep one by one. Their rewards are pooled per arm in blocks of consecutive
/// steps. A block spans at most a quarter of its age, so a million steps take about 40 blocks, and a billion about 80.
/// </summary>
internal sealed record Backlog
{
    private const int NewBlockSize = 128;
    private const int MinAgePerSize = 4;

    /// <summary>Oldest first.</summary>
    [JsonPropertyName("blocks")]
    public List<BacklogBlock> Blocks { get; init; } = [];

    public bool IsEmpty => Blocks.Count == 0;

    public long FirstStep => Blocks[0].First.Step;

    public long LastPosition => Blocks[^1].Last.Position;

    /// <summary>How many interactions it stands for.</summary>
    public long Count => IsEmpty ? 0 : Blocks[^1].Last.Step - FirstStep + 1;

    /// <summary>Whether the blocks alone show that every interaction has settled.</summary>
    public bool IsSettled(long now) => Blocks.TrueForAll(block => block.Waiting == 0 || block.Due <= now);

    /// <summary>Takes the interaction after its last, without its reward.</summary>
    /// <param name="interaction">The interaction.</param>
    /// <param name="latestStep">The agent's latest step, from which ages count.</param>
    public void Add(Interaction interaction, long latestStep)
    {
        if (IsEmpty || Blocks[^1].Size >= NewBlockSize)
        {
            MergeOldBlocks(latestStep);
            Blocks.Add(new BacklogBlock { First = interaction.Time });
        }

        Blocks[^1].Add(interaction);
    }

    /// <summary>Whether an interaction has the context of the rewards that are pooled for its arm.</summary>
    public bool CanPool(Interaction interaction)
    {
        if (interaction.Context is not { } context)
            return true;
        var latest = Blocks.FindLast(block => block.AnyPool(interaction.ArmId) is not null);
        return latest is null || latest.AnyPool(interaction.ArmId)!.HasContext(context);
    }

    /// <summary>Pools the outcome that one of its interactions has, or would have if its window closed now.</summary>
    public void AddOutcome(Interaction interaction) => BlockOf(interaction).AddOutcome(interaction);

    public void RemoveOutcome(Interaction interaction) => BlockOf(interaction).RemoveOutcome(interaction);

    public void RemoveOldest(Interaction oldest)
    {
        Blocks[0].RemoveFirst(oldest);
        if (Blocks[0].Size == 0)
            Blocks.RemoveAt(0);
    }

    /// <summary>One arm's pooled rewards, or with null every arm's, in the order of time.</summary>
    public IEnumerable<RewardUpdate> Updates(int? armId, ProvisionalWeights? weights) =>
        Blocks.SelectMany(block => block.Updates(armId, weights));

    public IEnumerable<(int ArmId, double Count)> ProvisionalPlays(ProvisionalWeights weights) =>
        Blocks.SelectMany(block => block.ProvisionalPlays(weights));

    private BacklogBlock BlockOf(Interaction interaction)
    {
        var index = Blocks.Count - 1;
        while (Blocks[index].First.Position > interaction.Time.Position)
            index--;
        return Blocks[index];
    }

    private void MergeOldBlocks(long latestStep)
    {
        for (var i = Blocks.Count - 2; i >= 0; i--)
        {
            var older = Blocks[i];
            var newer = Blocks[i + 1];
            var age = latestStep - newer.Last.Step;
            if (age < MinAgePerSize * (older.Size + newer.Size))
                continue;

            older.Merge(newer);
            Blocks.RemoveAt(i + 1);
        }
    }
}
