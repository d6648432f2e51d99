namespace PsOrleans.Serving;

/// <summary>Answers a request for an agent's results.</summary>
internal static class ResultsView
{
    private const double LeaderProbability = 0.95;

    public static AgentResults Results(RequestBatch batch)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var beliefs = new BeliefSummary(batch, agent.NextTime.At, DecisionEngine.ProbabilitiesOfBest);
        var names = configuration.Arms.Names
            .Union(agent.Results.Unlisted?.OldestFirst ?? [])
            .Union(beliefs.Arms.Select(arm => arm.Name));
        ArmResults[] arms = [.. names.Select(name => ArmOf(agent, name, beliefs.Find(name)?.Probability ?? 0))];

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
        var conclusion = new Conclusion(agent, results, lacksZeros, FieldSummary.Of(batch, beliefs));
        return results with { Conclusion = conclusion.ToString() };
    }

    private static ArmResults ArmOf(ServedAgent agent, string name, double probabilityOfBest)
    {
        var configuration = agent.Configuration;
        var results = agent.Results;
        var isListed = configuration.Arms.Contains(name);
        var index = isListed ? configuration.Arms.IndexOf(name) : configuration.Arms.Count;
        var armId = configuration.IdOfArm(index);
        var totals = isListed ? results.Arms[armId] : results.Unlisted?.Arms.GetValueOrDefault(name)?.Totals ?? new ArmTotals();
        var compared = results.Comparison?.Arms.GetValueOrDefault(armId);
        return new ArmResults
        {
            Name = name,
            Paused = isListed && configuration.Rules.IsPaused(index),
            Decisions = totals.Decisions,
            Settled = totals.Settled,
            Rewarded = totals.Rewarded,
            Sum = totals.Sum,
            Average = totals.Average(configuration.Settings.DefaultReward),
            ChanceBest = probabilityOfBest,
            Lift = compared?.LacksTraffic(configuration.Model) == false ? compared.Lift.Estimate() : null,
        };
    }

    private static HoldoutResults? HoldoutOf(ServedAgent agent) =>
        agent.Results.Comparison is { } comparison && (comparison.HoldoutDecisions > 0 || agent.Configuration.Rules.Holdout > 0)
            ? new HoldoutResults(comparison.HoldoutDecisions, comparison.HoldoutLift.Estimate())
            : null;
}
