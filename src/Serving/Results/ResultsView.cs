namespace PsOrleans.Serving;

/// <summary>Answers a request for an agent's results.</summary>
internal static class ResultsView
{
    private const double LeaderProbability = 0.95;

    public static AgentResults Results(RequestBatch batch)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var best = DecisionEngine.ProbabilitiesOfBest(batch.View(configuration.Contexts.DefaultContext));
        var arms = Array.ConvertAll(configuration.Arms.AllIndexes, index => ArmOf(agent, index, best[index]));

        // With only successes reported, the belief is sure of what it cannot know.
        var lacksZeros = ResultWarnings.LacksZeros(agent, arms);
        var leader = lacksZeros ? null : Array.Find(arms, arm => arm.ChanceBest > LeaderProbability);
        var settings = configuration.Settings;
        var results = new AgentResults
        {
            Leader = leader?.Name,
            Conclusion = "",
            Control = settings.Control,
            RewardsAreBinary = !agent.Results.Feed.HasAmounts && settings.DefaultReward is null or 0 or 1,
            Arms = arms,
            Holdout = HoldoutOf(agent),
            Warnings = [.. ResultWarnings.Of(agent, arms, hasLeader: leader is not null)],
        };
        return results with { Conclusion = new Conclusion(agent, results, lacksZeros).ToString() };
    }

    private static ArmResults ArmOf(ServedAgent agent, int index, double probabilityOfBest)
    {
        var configuration = agent.Configuration;
        var totals = agent.Results.Arms[configuration.ArmIds[index]];
        var compared = agent.Results.Comparison?.Arms[configuration.ArmIds[index]];
        return new ArmResults
        {
            Name = configuration.Arms.Names[index],
            Paused = configuration.Rules.IsPaused(index),
            Decisions = totals.Decisions,
            Settled = totals.Settled,
            Rewarded = totals.Rewarded,
            Sum = totals.Sum,
            Average = totals.Average(configuration.Settings.DefaultReward),
            ChanceBest = probabilityOfBest,
            Lift = compared is { LacksTraffic: false } ? compared.Lift.Estimate() : null,
        };
    }

    private static HoldoutResults? HoldoutOf(ServedAgent agent) =>
        agent.Results.Comparison is { } comparison && (comparison.HoldoutDecisions > 0 || agent.Configuration.Rules.Holdout > 0)
            ? new HoldoutResults(comparison.HoldoutDecisions, comparison.HoldoutLift.Estimate())
            : null;
}
