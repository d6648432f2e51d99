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
        var beliefs = new BeliefSummary(batch, agent.NextTime.At, DecisionEngine.Probabilities);
        var secondsPerStep = agent.Snapshot.Requests.Forecast(configuration.IsWallClock).SecondsPerStep;
        return new AgentState
        {
            Name = batch.AgentKey.Name,
            Decisions = agent.Snapshot.Decisions,
            Rewards = agent.Snapshot.Rewards,
            Observations = agent.Snapshot.Observations + agent.Snapshot.ExtraRewards,
            Arms = Array.ConvertAll([.. beliefs.Arms], arm => new ArmState
            {
                Name = arm.Name,
                Mean = Math.Abs(arm.Mean) < NegligibleMean ? 0 : arm.Mean,
                Sd = Math.Sqrt(arm.Variance),
                DurableSd = Math.Sqrt(arm.DurableVariance),
                HalfLife = Rounded(arm.HalfLife),
                HalfLifeSeconds = Rounded(arm.HalfLife * secondsPerStep),
                Probability = arm.Probability,
                Unlisted = !configuration.Arms.Contains(arm.Name),
            }),
            Fields = FieldSummary.Of(batch, beliefs),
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

        var state = State(batch);
        var armIds = Enumerable.Range(0, state.Arms.Count).Select(configuration.IdOfArm).ToArray();
        long DecisionsOf(ArmState arm, int armId) => arm.Unlisted
            ? agent.Results.Unlisted?.Arms.GetValueOrDefault(arm.Name)?.Totals.Decisions ?? 0
            : agent.Snapshot.DecisionCounts.GetValueOrDefault(armId);
        return new AgentHistory(
            state,
            configuration.Description.Model.Kind,
            configuration.Settings.Policy.Kind,
            configuration.Settings.Clock,
            [.. state.Arms.Zip(armIds, DecisionsOf)],
            armIds,
            [.. samples])
        {
            LowestReward = agent.Results.Feed.Lowest,
        };
    }

    /// <summary>The belief about the most played of its listed arms, at a reading of the agent's clock.</summary>
    public static BeliefSample Sample(RequestBatch batch, double at)
    {
        var agent = batch.Agent;
        var armIds = agent.Configuration.ArmIds;
        var time = agent.NextTime with { At = at };
        var beliefs = new BeliefSummary(batch, at).Arms;

        double Decisions(int arm) => agent.Snapshot.DecisionCounts.GetValueOrDefault(armIds[arm]);
        int[] arms = [.. agent.Configuration.Arms.AllIndexes.OrderByDescending(Decisions).Take(BeliefHistory.MaxArms)];
        return new BeliefSample(
            time,
            agent.Snapshot.Decisions,
            Array.ConvertAll(arms, arm => armIds[arm]),
            [.. arms.SelectMany(arm => new[] { beliefs[arm].Mean, Math.Sqrt(beliefs[arm].Variance), Decisions(arm) })])
        {
            WallTime = agent.Now,
        };
    }

    // Seven digits drop the error of going through a rate, which would show a half-life of 50 as 49.99999999999.
    public static double? Rounded(double? halfLife) =>
        halfLife is { } value ? (double)(decimal)(float)Math.Min(value, MaxHalfLife) : null;
}
