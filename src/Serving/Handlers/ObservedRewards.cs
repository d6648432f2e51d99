namespace PsOrleans.Serving;

/// <summary>Checks an observation's reward or total.</summary>
internal static class ObservedRewards
{
    private const double MaxCount = 1e12;

    // A sum of squares may fall this share short of its least possible value, as when it was rounded to seven digits.
    private const double RoundingTolerance = 1e-6;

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
        at["count"].RequireBetween(count, 1, MaxCount);
        var mean = sum / count;
        at["sum"].Require(Math.Abs(mean) <= Limits.Reward, "the mean reward would be over 10¹² in size. Use a larger unit.");
        var isUnit = sum >= 0 && sum <= count;
        at["sum"].Require(
            isUnit || !agent.Model.NeedsUnitRewards,
            $"the model {agent.Model.Kind} takes rewards from 0 to 1, so the sum is from 0 to the count.");
        at["sum"].Require(
            isUnit || sumOfSquares is not null,
            "with no 'sumOfSquares' the rewards are 0 or 1, so the sum is from 0 to the count. Add 'sumOfSquares'.");

        var squares = sumOfSquares ?? sum;
        var leastSquares = sum * mean;
        at["sumOfSquares"].Require(
            squares >= (1 - RoundingTolerance) * leastSquares,
            "it is less than sum² / count, so the variance would be negative. Give the sum of the squared rewards.");
        var mostSquares = agent.Model.NeedsUnitRewards ? sum : count * Limits.Reward * Limits.Reward;
        at["sumOfSquares"].Require(
            squares <= (1 + RoundingTolerance) * mostSquares, "it is more than rewards of the allowed size can give. Check it.");
        return new RewardStatistics(count, mean, count > 1 ? Math.Max(0, squares - leastSquares) : 0);
    }
}
