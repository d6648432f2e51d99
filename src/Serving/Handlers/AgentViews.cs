namespace PsOrleans.Serving;

/// <summary>Answers the requests that only read an agent.</summary>
internal static class AgentViews
{
    // Beliefs keep a mean of 0 just off it, since arithmetic on the tiniest numbers is slow. It is shown as 0.
    private const double NegligibleMean = 1e-140;

    private const double MaxHalfLife = 1e20;

    public static AgentState State(RequestBatch batch)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var view = batch.View(configuration.Contexts.DefaultContext);
        var belief = view.Belief;
        var probabilities = DecisionEngine.Probabilities(view);
        var secondsPerStep = agent.Snapshot.Requests.Forecast(configuration.IsWallClock).SecondsPerStep;
        return new AgentState
        {
            Name = batch.AgentKey.Name,
            Decisions = agent.Snapshot.Decisions,
            Rewards = agent.Snapshot.Rewards,
            Observations = agent.Snapshot.Observations + agent.Snapshot.ExtraRewards,
            Arms = Array.ConvertAll(configuration.Arms.AllIndexes, arm => new ArmState
            {
                Name = configuration.Arms.Names[arm],
                Mean = Math.Abs(belief.Mean(arm)) < NegligibleMean ? 0 : belief.Mean(arm),
                Sd = Math.Sqrt(belief.Variance(arm)),
                DurableSd = Math.Sqrt(belief.DurableVariance(arm)),
                HalfLife = Rounded(belief.HalfLife(arm)),
                HalfLifeSeconds = Rounded(belief.HalfLife(arm) * secondsPerStep),
                Probability = probabilities[arm],
            }),
        };
    }

    /// <param name="batch">The batch.</param>
    /// <param name="hasAllSettings">False for a caller of the first release, which refuses keys that it does not know.</param>
    public static string Description(RequestBatch batch, bool hasAllSettings)
    {
        var description = batch.Configuration.PublicDescription;
        return hasAllSettings
            ? description.ToFullJson().ToJsonString()
            : (description with { Settings = description.Settings with { WaitForWindow = false } }).ToJson();
    }

    public static AgentHistory History(RequestBatch batch)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        List<BeliefSample> samples = [.. agent.Snapshot.History.Samples];

        // On the wall clock the present may lie long after the last step. On the other, time has stood still since that step,
        // which came just after the last sample.
        var lastStepTime = samples is [] ? agent.Now : agent.Snapshot.History.SampledAt;
        if (agent.Step > 0)
            samples.Add(Sample(batch, agent.Snapshot.LastAt) with { WallTime = lastStepTime });
        samples.Add(Sample(batch, agent.NextTime.At) with { WallTime = configuration.IsWallClock ? agent.Now : lastStepTime });

        return new AgentHistory(
            State(batch),
            configuration.Description.Model.Kind,
            configuration.Settings.Policy.Kind,
            configuration.Settings.Clock,
            Array.ConvertAll(configuration.ArmIds, agent.Snapshot.DecisionCounts.GetValueOrDefault),
            configuration.ArmIds,
            [.. samples])
        {
            LowestReward = agent.Results.Feed.Lowest,
        };
    }

    /// <summary>The belief about the most played arms, at a reading of the agent's clock.</summary>
    public static BeliefSample Sample(RequestBatch batch, double at)
    {
        var agent = batch.Agent;
        var armIds = agent.Configuration.ArmIds;
        var time = agent.NextTime with { At = at };
        var belief = batch.BeliefAt(at, agent.Configuration.Contexts.DefaultContext);

        double Decisions(int arm) => agent.Snapshot.DecisionCounts.GetValueOrDefault(armIds[arm]);
        int[] arms = [.. agent.Configuration.Arms.AllIndexes.OrderByDescending(Decisions).Take(BeliefHistory.MaxArms)];
        return new BeliefSample(
            time,
            agent.Snapshot.Decisions,
            Array.ConvertAll(arms, arm => armIds[arm]),
            [.. arms.SelectMany(arm => new[] { belief.Mean(arm), Math.Sqrt(belief.Variance(arm)), Decisions(arm) })])
        {
            WallTime = agent.Now,
        };
    }

    // Seven digits drop the error of going through a rate, which would show a half-life of 50 as 49.99999999999.
    private static double? Rounded(double? halfLife) =>
        halfLife is { } value ? (double)(decimal)(float)Math.Min(value, MaxHalfLife) : null;
}
