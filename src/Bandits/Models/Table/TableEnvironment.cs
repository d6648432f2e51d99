namespace PsOrleans.Bandits;

internal sealed class TableEnvironment(TableModel model, RewardTable table) : BanditEnvironment(table.Arms.Count)
{
    private readonly int[] _offered = new int[table.Arms.Count];
    private readonly IReadOnlyList<long>? _plays = model.Plays;
    private int _offeredCount;
    private int _nextRow;
    private long _playsLeft;

    public override ReadOnlySpan<int> Offered => _offered.AsSpan(0, _offeredCount);

    internal override ReadOnlySpan<double> Context => table.Contexts is { } contexts ? contexts[_nextRow - 1] : [];

    public override void Start(Rng rng)
    {
        _nextRow = 0;
        _playsLeft = 1;
        Advance(rng);
    }

    public override void Advance(Rng rng)
    {
        _playsLeft--;
        if (_playsLeft > 0)
            return;

        _playsLeft = _plays?[_nextRow] ?? 1;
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

    public override double Reward(int arm, Rng rng) =>
        _plays is null ? Means[arm] : model.DrawTotal(Means[arm], count: 1, rng).Mean;
}
