namespace PsOrleans.Serving;

/// <summary>Checks an observation's reward or total.</summary>
internal static class ObservedRewards
{
    public static RewardStatistics Of(Observation observation, AgentDescription agent, Field at)
    {
        var hasValue = !double.IsNaN(observation.Value);
        if (observation is { Count: null, Sum: null, SumOfSquares: null })
        {
            at.Require(hasValue, "'value' is missing. Add it, or for a total 'count' and 'sum'.");
            agent.CheckReward(observation.Value, at["value"]);
            return RewardStatistics.Of(observation.Value);
        }

        at["value"].Require(!hasValue, "a total has no value. Give either 'value', or 'count' and 'sum'.");
        at.Require(observation is { Count: not null, Sum: not null }, "a total needs both 'count' and 'sum'. Add them.");
        return OfTotal(observation.Count.Value, observation.Sum.Value, observation.SumOfSquares, agent, at);
    }

    private static RewardStatistics OfTotal(long count, double sum, double? sumOfSquares, AgentDescription agent, Field at)
    {
        if (RewardStatistics.ProblemWithTotal(count, sum, sumOfSquares) is var (key, cause))
            throw at[key].Error(cause);

        var total = RewardStatistics.OfTotal(count, sum, sumOfSquares);
        at["sum"].Require(
            !agent.Model.NeedsUnitRewards || (total is { Mean: >= 0 and <= 1, FitsUnitRange: true }),
            $"the model {agent.Model.Kind} takes rewards from 0 to 1, and no such rewards have this total. Use another model.");
        return total;
    }
}
