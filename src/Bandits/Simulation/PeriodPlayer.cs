namespace PsOrleans.Bandits;

/// <summary>
/// Takes one agent through a table whose rows are periods of many plays. The agent learns nothing within a period, so its plays
/// are allocated by its probabilities and their rewards drawn as totals, in a time that does not grow with their number.
/// </summary>
internal sealed class PeriodPlayer(TableModel model, Agent agent, bool takesTotals)
{
    // A period is allocated in parts, so that a policy can allow for the plays that await their rewards. There are fewer parts
    // where the table's cells times the parts would pass the budget.
    private const int MaxParts = 32;
    private const int PartsBudget = 200_000;
    private const int DrawsPerPart = 16;

    // An agent that learns reward by reward reports this often.
    private const int RewardsPerReport = 1 << 16;

    private readonly Rng _rng = new(0);
    private readonly double[] _probabilities = new double[model.ArmCount];
    private readonly double[] _expectedPlays = new double[model.ArmCount];
    private readonly int _parts = PartsOf(model.Table);

    /// <summary>Each arm's share of the last period's plays.</summary>
    public double[] Shares { get; } = new double[model.ArmCount];

    public static int PartsOf(RewardTable table) => Math.Clamp(PartsBudget / table.Rewards.Length, 1, MaxParts);

    public void Start(EnvironmentPlan plan, long trial)
    {
        agent.Start(plan.Experiment.Seed, trial);
        _rng.Reset(plan.Key(trial, Purpose.Noise));
    }

    /// <summary>Plays a period, and returns the true mean of a play in it.</summary>
    /// <param name="row">The period.</param>
    /// <param name="plays">Its plays.</param>
    /// <param name="progress">Told how many more plays were made.</param>
    public double Play(int row, long plays, Action<long> progress)
    {
        int[] offered = [.. agent.AllArms.Where(arm => !double.IsNaN(model.Table[row][arm]))];
        AllocatePlays(offered, plays);
        if (agent.Learns && !takesTotals)
        {
            LearnOneByOne(row, offered, plays, progress);
        }
        else
        {
            if (agent.Learns)
                LearnTotals(row, offered, plays);
            progress(plays);
        }

        return offered.Sum(arm => Shares[arm] * model.Table[row][arm]);
    }

    private void AllocatePlays(int[] offered, long plays)
    {
        var parts = agent.Learns ? Math.Min(_parts, plays) : 1;
        var playsPerPart = (double)plays / parts;
        Array.Clear(_expectedPlays);
        for (var part = 0; part < parts; part++)
        {
            agent.SetPending(_expectedPlays);
            agent.GetProbabilities(offered, DrawsPerPart, _probabilities);
            agent.Belief?.Advance(playsPerPart);
            foreach (var arm in offered)
                _expectedPlays[arm] += playsPerPart * _probabilities[arm];
        }

        var total = _expectedPlays.Sum();
        for (var arm = 0; arm < Shares.Length; arm++)
            Shares[arm] = _expectedPlays[arm] / total;
    }

    // A multinomial draw of the plays, as one binomial draw after another.
    private void LearnTotals(int row, int[] offered, long plays)
    {
        var shareLeft = 1.0;
        foreach (var arm in offered)
        {
            var count = _rng.NextBinomial(plays, Shares[arm] < shareLeft ? Shares[arm] / shareLeft : 1);
            plays -= count;
            shareLeft -= Shares[arm];
            if (count > 0)
                agent.LearnTotal(arm, model.DrawTotal(model.Table[row][arm], count, _rng));
        }
    }

    private void LearnOneByOne(int row, int[] offered, long plays, Action<long> progress)
    {
        var bounds = new double[offered.Length];
        for (var index = 0; index < bounds.Length; index++)
            bounds[index] = Shares[offered[index]] + (index > 0 ? bounds[index - 1] : 0);

        for (var done = 0L; done < plays; done += RewardsPerReport)
        {
            var rewards = Math.Min(RewardsPerReport, plays - done);
            for (var reward = 0; reward < rewards; reward++)
            {
                var found = Array.BinarySearch(bounds, _rng.NextDouble() * bounds[^1]);
                var arm = offered[found < 0 ? ~found : found];
                agent.Learn(arm, model.DrawTotal(model.Table[row][arm], count: 1, _rng).Mean);
            }

            progress(rewards);
        }
    }
}
