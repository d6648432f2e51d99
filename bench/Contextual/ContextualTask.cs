using System.Text.Json.Nodes;
using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>An arm on offer, what it would earn, and what it earns on average where that is known.</summary>
internal readonly record struct Offer(string Arm, JsonObject? Features, double Reward, double Mean);

/// <param name="Context">An <see cref="EncodedContext"/> with the arms on offer.</param>
/// <param name="Offered">Their indexes, in ascending order.</param>
/// <param name="Rewards">Their rewards.</param>
/// <param name="Means">Their means, or the rewards again.</param>
internal sealed record TaskRow(double[] Context, int[] Offered, double[] Rewards, double[] Means);

/// <summary>Rows of a context and the rewards of all arms on offer.</summary>
internal sealed class ContextualTask(string name)
{
    private readonly List<TaskRow> _rows = [];

    public string Name => name;

    public int Rows => _rows.Count;

    public IReadOnlyList<TaskRow> AllRows => _rows;

    public int ArmCount { get; private set; }

    /// <summary>The mean reward of random play.</summary>
    public double Random => _rows.Average(row => row.Means.Average());

    /// <summary>The mean reward of each row's best arm.</summary>
    public double Best => _rows.Average(row => row.Means.Max());

    public static ContextualTask Of(string name, IEnumerable<(JsonObject Context, Offer[] Offers)> rows)
    {
        var task = new ContextualTask(name);
        var indexes = new Dictionary<string, int>();
        var writer = new ContextWriter();
        foreach (var (context, unordered) in rows)
        {
            foreach (var offer in unordered)
                indexes.TryAdd(offer.Arm, indexes.Count);
            var offers = unordered.OrderBy(offer => indexes[offer.Arm]).ToList();

            writer.Start();
            writer.Add(context, default);
            foreach (var offer in offers)
            {
                writer.StartArm(indexes[offer.Arm], offer.Arm);
                writer.Add(offer.Features, default);
            }

            task.Add(writer.Written, [.. offers.Select(offer => offer.Reward)], [.. offers.Select(offer => offer.Mean)]);
        }

        return task;
    }

    public static ContextualTask Of(string name, RewardTable table)
    {
        var task = new ContextualTask(name);
        var writer = new ContextWriter();
        for (var row = 0; row < table.Rows; row++)
        {
            var context = new EncodedContext(table.Contexts is null ? [] : table.Contexts[row]);
            List<double> rewards = [];
            writer.Start();
            writer.Add(context.Values);
            for (var arm = 0; arm < table.Arms.Count; arm++)
            {
                if (double.IsNaN(table[row][arm]))
                    continue;
                var values = context.ValuesOfArm(arm);
                writer.StartArm(arm, values.IsEmpty ? [FieldValue.OfArm(table.Arms[arm])] : values);
                rewards.Add(table[row][arm]);
            }

            task.Add(writer.Written, [.. rewards], [.. rewards]);
        }

        return task;
    }

    /// <summary>Plays all rows in order, and returns the mean of the played arms' means.</summary>
    /// <param name="policy">Who plays.</param>
    /// <param name="seed">Of its random numbers.</param>
    /// <param name="delay">How many more decisions are made before a reward comes.</param>
    /// <param name="constants">Another setting than the product's.</param>
    public double Play(BayesianPolicy policy, int seed, int delay = 0, ContextualConstants? constants = null)
    {
        var tracker = new BeliefTracker(new Assumption(ArmCount, constants), default);
        var agent = new BayesianAgent(policy, tracker, Goal.Maximize);
        agent.Start(seed, trial: 0);
        var awaited = new Queue<(TaskRow Row, int Position)>();
        var total = 0.0;
        foreach (var row in _rows)
        {
            agent.Belief.Present(row.Context);
            var arm = agent.Select(row.Offered);
            var position = Array.IndexOf(row.Offered, arm);
            total += row.Means[position];
            if (delay == 0)
            {
                agent.Observe(arm, row.Rewards[position]);
                continue;
            }

            agent.Defer(arm);
            awaited.Enqueue((row, position));
            if (awaited.Count > delay && awaited.Dequeue() is var (old, played))
                agent.LearnLate(old.Offered[played], old.Rewards[played], old.Context);
        }

        return total / Rows;
    }

    private void Add(ReadOnlySpan<double> context, double[] rewards, double[] means)
    {
        List<int> offered = [];
        foreach (var arm in new EncodedContext(context).Arms)
            offered.Add(arm.Index);
        ArmCount = Math.Max(ArmCount, offered[^1] + 1);
        _rows.Add(new TaskRow(context.ToArray(), [.. offered], rewards, means));
    }

    private sealed record Assumption(int Arms, ContextualConstants? Constants) : Model
    {
        public override int ArmCount => Arms;

        public override Belief CreateBelief(Future future = default) =>
            new ContextualBelief(Arms, new ContextualFilter(isWallClock: false, Constants), future);

        protected override void CheckParameters(Field at)
        {
        }
    }
}
