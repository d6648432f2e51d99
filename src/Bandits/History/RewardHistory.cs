namespace PsOrleans.Bandits;

/// <summary>Plays of one arm at one step.</summary>
/// <param name="Step">A row of a table or a log, or a period of totals.</param>
/// <param name="Arm">The arm's index.</param>
/// <param name="Rewards">What they earned.</param>
/// <param name="Weight">How much each counts in an average.</param>
internal readonly record struct Sample(int Step, int Arm, RunningMoments Rewards, double Weight = 1);

/// <summary>The past rewards of a table, a log or totals, seen in one way.</summary>
internal sealed record RewardHistory
{
    public RewardHistory(RewardTable table)
    {
        Table = table;
        Arms = table.Arms;
        Steps = table.Rows;
        IsBinary = Samples.All(sample => sample.Rewards.Mean is 0 or 1);
    }

    public RewardHistory(PlayLog log)
    {
        Log = log;
        Arms = log.Arms;
        Steps = IsTotals ? log.Periods.Span[^1] + 1 : log.Rows;
        IsBinary = IsTotals ? log.HasBinaryTotals : Samples.All(sample => sample.Rewards.Mean is 0 or 1);

        var probabilities = log.Probabilities.Span;
        IsWeighted = !log.Weights.IsEmpty || (!probabilities.IsEmpty && probabilities.ContainsAnyExcept(probabilities[0]));
    }

    public RewardTable? Table { get; }

    public PlayLog? Log { get; }

    public IReadOnlyList<string> Arms { get; }

    public int Steps { get; }

    /// <summary>Each step's time in seconds since 1970, or empty if there are no dates.</summary>
    public ReadOnlyMemory<double> Dates { get; init; }

    /// <summary>The average time from one step to the next, if that is known.</summary>
    public double? SecondsPerStep { get; init; }

    /// <summary>Whether the order of the steps says nothing about time.</summary>
    public bool IsUnordered { get; init; }

    public bool IsTotals => Log is { IsTotals: true };

    /// <summary>Whether every play earned 0 or 1.</summary>
    public bool IsBinary { get; }

    /// <summary>Whether samples differ in weight, which undoes how a log's arms were chosen or its rows were sampled.</summary>
    public bool IsWeighted { get; }

    /// <summary>Whether the samples of one time show how rewards scatter. If not, only the changes between times do.</summary>
    public bool ShowsNoise => IsBinary || Log is { ShowsNoise: true };

    /// <summary>Every reward that came, oldest first.</summary>
    public IEnumerable<Sample> Samples => Table is not null ? SamplesOf(Table) : SamplesOf(Log!);

    private static IEnumerable<Sample> SamplesOf(RewardTable table)
    {
        for (var row = 0; row < table.Rows; row++)
        {
            for (var arm = 0; arm < table.Arms.Count; arm++)
            {
                var reward = table[row][arm];
                if (!double.IsNaN(reward))
                    yield return new Sample(row, arm, RunningMoments.Of(reward));
            }
        }
    }

    private IEnumerable<Sample> SamplesOf(PlayLog log)
    {
        // A lower slot's probability is given the slots above it, so weights cannot make its rewards comparable.
        var keepsTopSlot = !log.Probabilities.IsEmpty;
        for (var row = 0; row < log.Rows; row++)
        {
            var mean = log.Rewards.Span[row];
            if (double.IsNaN(mean) || (keepsTopSlot && log.SlotAt(row) > 1))
                continue;

            var count = log.CountAt(row);
            var rewards = new RunningMoments(count, mean, count * log.VarianceAt(row));
            var weight = log.WeightAt(row);
            if (IsWeighted && !log.Probabilities.IsEmpty)
                weight /= log.Probabilities.Span[row];
            yield return new Sample(log.IsTotals ? log.Periods.Span[row] : row, log.Played.Span[row], rewards, weight);
        }
    }
}
