namespace PsOrleans.Bandits;

/// <summary>One arm's rewards, with the step of each, in order.</summary>
internal sealed record ArmSeries(string Name, int[] Steps, double[] Rewards)
{
    public int Count => Steps.Length;

    /// <summary>The steps from the reward before to this one, or 0 for the first.</summary>
    public int GapBefore(int index) => index == 0 ? 0 : Steps[index] - Steps[index - 1];

    public static ArmSeries[] Of(RewardTable table) =>
        Gather(table.Arms, table.Rewards, cell => (cell % table.Arms.Count, cell / table.Arms.Count));

    public static ArmSeries[] Of(PlayLog log) => Gather(log.Arms, log.Rewards, row => (log.Played.Span[row], row));

    // Counting first lets each array be made once, at its size.
    private static ArmSeries[] Gather(
        IReadOnlyList<string> names,
        ReadOnlyMemory<double> rewards,
        Func<int, (int Arm, int Step)> locate)
    {
        var seen = Enumerable.Range(0, rewards.Length).Where(index => !double.IsNaN(rewards.Span[index]));
        var counts = new int[names.Count];
        foreach (var index in seen)
            counts[locate(index).Arm]++;

        ArmSeries[] arms = [.. names.Zip(counts, (name, count) => new ArmSeries(name, new int[count], new double[count]))];
        Array.Clear(counts);
        foreach (var index in seen)
        {
            var (arm, step) = locate(index);
            arms[arm].Steps[counts[arm]] = step;
            arms[arm].Rewards[counts[arm]] = rewards.Span[index];
            counts[arm]++;
        }

        return arms;
    }
}
