using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// The unsettled plays that are too old to keep one by one. Their rewards are pooled per arm in blocks of consecutive steps.
/// A block spans at most a quarter of its age, so a million plays take about 40 blocks, and a billion about 80.
/// </summary>
internal sealed record Backlog
{
    private const int FirstSize = 128;
    private const int AgePerSize = 4;

    /// <summary>Oldest first.</summary>
    public List<Block> Blocks { get; init; } = [];

    public bool IsEmpty => Blocks.Count == 0;

    public long Plays => IsEmpty ? 0 : Blocks[^1].Last.Step - Blocks[0].First.Step + 1;

    /// <summary>Whether the blocks alone show that every play has settled.</summary>
    public bool IsSettled(long now) => Blocks.TrueForAll(block => block.Waiting == 0 || block.Due <= now);

    /// <summary>Takes the play after its last.</summary>
    /// <param name="play">The play.</param>
    /// <param name="step">The agent's latest step, from which ages count.</param>
    public void Add(Play play, long step)
    {
        if (IsEmpty || Blocks[^1].Size >= FirstSize)
        {
            MergeOldBlocks(step);
            Blocks.Add(new Block { First = play.Moment });
        }

        var block = Blocks[^1];
        (block.Last, block.Due) = (play.Moment, Math.Max(block.Due, play.Due));
        block.Waiting++;
        Reward(play);
    }

    /// <summary>Pools a play's reward, unless it has none or must wait for its window to close.</summary>
    public void Reward(Play play)
    {
        if (play is not { Reward: not null, Default: null })
            return;
        var block = Blocks.FindLast(each => each.First.Position <= play.Moment.Position)!;
        block.Waiting--;
        if (!block.Arms.TryAdd(play.Arm, Pile.Of(play, 1)))
            block.Arms[play.Arm].Add(Pile.Of(play, 1));
    }

    /// <summary>Takes out the oldest play.</summary>
    public void Remove(Play play)
    {
        var block = Blocks[0];
        if (play is not { Reward: not null, Default: null })
            block.Waiting--;
        else if (block.Arms[play.Arm] is { Count: > 1 } pile)
            pile.Add(Pile.Of(play, -1));
        else
            block.Arms.Remove(play.Arm);

        block.First = play.Moment with { Position = play.Moment.Position + 1, Step = play.Moment.Step + 1 };
        if (block.Size == 0)
            Blocks.RemoveAt(0);
    }

    /// <summary>One arm's pooled rewards, or every arm's, in the order of time.</summary>
    public IEnumerable<(Lesson Lesson, PooledRewards? Rewards)> Lessons(int? arm) => Blocks.SelectMany(block =>
    {
        IEnumerable<Pile> piles = arm is null ? block.Arms.Values : block.Arms.TryGetValue(arm.Value, out var own) ? [own] : [];

        // The arms' plays were interleaved. At times of their own, shared weights would seem to have drifted between them.
        var at = piles.Sum(pile => pile.Count * pile.At) / piles.Sum(pile => pile.Count);

        // A block has a position for each of its piles, since each holds at least one of its plays.
        return piles.OrderBy(pile => pile.LastStep).Select((pile, rank) =>
        {
            var moment = new Moment(block.First.Position + rank, pile.LastStep, at);
            var mean = Math.Clamp(pile.Mean, pile.Lowest, pile.Highest);
            return (
                new Lesson(moment, mean, pile.Features),
                (PooledRewards?)new(pile.Count, mean, pile.Spread, block.Last.At - block.First.At));
        });
    });

    private void MergeOldBlocks(long step)
    {
        for (var i = Blocks.Count - 2; i >= 0; i--)
        {
            var (older, newer) = (Blocks[i], Blocks[i + 1]);
            if (AgePerSize * (older.Size + newer.Size) > step - newer.Last.Step)
                continue;
            (older.Last, older.Due, older.Waiting) = (newer.Last, Math.Max(older.Due, newer.Due), older.Waiting + newer.Waiting);
            foreach (var (arm, pile) in newer.Arms.Where(each => !older.Arms.TryAdd(each.Key, each.Value)))
                older.Arms[arm].Add(pile);
            Blocks.RemoveAt(i + 1);
        }
    }

    internal sealed record Block
    {
        public Moment First { get; set; }

        public Moment Last { get; set; }

        /// <summary>When the last of its windows closes.</summary>
        public long Due { get; set; }

        /// <summary>Its plays that only the close of their window can settle, unless a reward comes.</summary>
        public long Waiting { get; set; }

        public Dictionary<int, Pile> Arms { get; init; } = [];

        public long Size => Last.Step - First.Step + 1;
    }

    /// <summary>One arm's rewards in a block, with the means of their times and features.</summary>
    internal sealed record Pile
    {
        public long Count { get; set; }

        public double Mean { get; set; }

        public double Spread { get; set; }

        public double Lowest { get; set; }

        public double Highest { get; set; }

        public double At { get; set; }

        public long LastStep { get; set; }

        public double[]? Features { get; set; }

        /// <summary>A play as a pile, which with a count of −1 takes it out of another.</summary>
        public static Pile Of(Play play, int count) => new()
        {
            Count = count,
            Mean = play.Reward!.Value,
            Lowest = play.Reward.Value,
            Highest = play.Reward.Value,
            At = play.Moment.At,
            LastStep = play.Moment.Step,
            Features = play.Features,
        };

        public void Add(Pile other)
        {
            var (share, gap) = ((double)other.Count / (Count + other.Count), other.Mean - Mean);
            Spread = Math.Max(0, Spread + other.Spread + (gap * gap * share * Count));
            (Count, Mean, At) = (Count + other.Count, Mean + (share * gap), At + (share * (other.At - At)));
            (Lowest, Highest) = (Math.Min(Lowest, other.Lowest), Math.Max(Highest, other.Highest));
            LastStep = Math.Max(LastStep, other.LastStep);
            Features = Features?.Zip(
                other.Features!, (own, added) => Math.Clamp(own + (share * (added - own)), -Limits.Reward, Limits.Reward))
                .ToArray();
        }
    }
}
