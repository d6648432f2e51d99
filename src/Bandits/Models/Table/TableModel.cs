using System.Text.Json.Serialization;

namespace PsOrleans.Bandits;

/// <summary>Replays a table of past rewards, row by row. It is an environment only.</summary>
[Kind("table")]
public sealed record TableModel : Model
{
    // A pair of a context's value and an arm takes about as long as this many plain arms.
    private const int CostOfPair = 8;

    /// <summary>The rewards. A description names their file, relative to its own.</summary>
    [JsonPropertyName("file")]
    public required RewardTable Table { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Table.Arms.Count;

    /// <inheritdoc/>
    public override long? Length => Table.Rows;

    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange => Table.Range;

    internal override bool HasContexts => Table.Contexts is not null;

    // A value takes two numbers, and the context's header stands for the constant.
    internal override long StepCost => Table.Contexts is { } contexts
        ? ArmCount + (CostOfPair * (1 + (contexts.Numbers.Length / 2L / Table.Rows)) * Table.RewardCount / Table.Rows)
        : ArmCount;

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Table.Arms;

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() => new Replay(Table);

    /// <inheritdoc/>
    protected override void CheckParameters(Field at) => at["file"].Require(Table is not null, "there is no table. Give one.");

    private sealed class Replay(RewardTable table) : BanditEnvironment(table.Arms.Count)
    {
        private readonly int[] _offered = new int[table.Arms.Count];
        private int _offeredCount;
        private int _nextRow;

        public override ReadOnlySpan<int> Offered => _offered.AsSpan(0, _offeredCount);

        internal override ReadOnlySpan<double> Context => table.Contexts is { } contexts ? contexts[_nextRow - 1] : [];

        public override void Start(Rng rng)
        {
            _nextRow = 0;
            Advance(rng);
        }

        public override void Advance(Rng rng)
        {
            var means = Means;
            table[_nextRow].CopyTo(means);
            _nextRow++;
            _offeredCount = 0;
            for (var arm = 0; arm < means.Length; arm++)
            {
                if (double.IsNaN(means[arm]))
                    continue;
                _offered[_offeredCount] = arm;
                _offeredCount++;
            }
        }

        public override double Reward(int arm, Rng rng) => Means[arm];
    }
}
