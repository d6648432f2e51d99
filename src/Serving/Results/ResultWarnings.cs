using static System.FormattableString;

namespace PsOrleans.Serving;

/// <summary>Finds what is likely wrong with how an agent is used, and says how to fix it.</summary>
internal static class ResultWarnings
{
    // Zeros are missing if so many rewards, all above 0, came for less than a share of so many decisions. Rewards that are all
    // equal are the surer sign.
    private const int MinRewardsForZeros = 5;
    private const int MinDecisionsForZeros = 50;
    private const double MaxShareIfEqual = 0.8;
    private const double MaxShareOtherwise = 0.5;

    private const int MinRewardsForLate = 10;
    private const double MaxLateShare = 0.5;

    private const int DecisionsWithNoReward = 1000;

    // Rewards have stopped once the decisions since the last are at least so many, and these multiples of the usual and of the
    // longest such silence.
    private const int MinSilence = 100;
    private const int UsualSilences = 15;
    private const int LongestSilences = 2;

    // An arm has too little traffic if it has fewer decisions than the first of these once the average arm has the second.
    private const int FewDecisions = 20;
    private const int ManyDecisions = 200;

    private const double SuggestedFloor = 0.05;
    private const double SuggestedShareForFloors = 0.5;
    private const int MaxNamedArms = 5;

    public static bool LacksZeros(ServedAgent agent, ArmResults[] arms)
    {
        var configuration = agent.Configuration;
        var feed = agent.Results.Feed;
        if (configuration.Settings.DefaultReward is not null || !(feed.Lowest > 0))
            return false;

        // Latencies that differ are often reported for a sample of the decisions.
        var areEqual = feed.Lowest == feed.Highest;
        if (!areEqual && configuration.Goal == Goal.Minimize)
            return false;

        var decisions = arms.Sum(arm => arm.Decisions);
        var rewarded = arms.Sum(arm => arm.Rewarded);
        return rewarded >= MinRewardsForZeros
            && decisions >= MinDecisionsForZeros
            && rewarded < (areEqual ? MaxShareIfEqual : MaxShareOtherwise) * decisions;
    }

    public static IEnumerable<ResultWarning> Of(ServedAgent agent, ArmResults[] arms, bool hasLeader)
    {
        if (agent.Results.Backfill is not null)
            yield return new("counting", "The counts are still being read from the agent's journal. Ask again in a minute.");

        if (LacksZeros(agent, arms))
        {
            yield return new(
                "missingZeros",
                Invariant(
                    $"Only successes are reported: {arms.Sum(arm => arm.Rewarded):N0} of {arms.Sum(arm => arm.Decisions):N0} ")
                + "decisions have a reward, and none is 0, so every arm looks perfect. "
                + """Set "defaultReward": 0, which counts a decision with no reward as a failure.""");
        }

        var feed = agent.Results.Feed;
        if (feed.LateShare is { Count: >= MinRewardsForLate, Mean: > MaxLateShare })
        {
            var window = Times.Write(agent.Configuration.Settings.RewardWindow);
            yield return new(
                "lateRewards",
                Invariant($"{100 * feed.LateShare.Mean:0}% of recent rewards came after their window had closed, ")
                + $"so nothing was learned from them. Set a rewardWindow longer than {window}.");
        }

        if (SilenceWarning(feed) is { } silence)
            yield return silence;
        if (TrafficWarning(agent, arms, hasLeader) is { } traffic)
            yield return traffic;
    }

    private static ResultWarning? SilenceWarning(RewardFeed feed)
    {
        const string Fix = "Check that your service reports rewards, with the decision's id or its subject.";
        if (feed.UsualSilence.Count == 0)
        {
            return feed.Lowest is null && feed.Silence >= DecisionsWithNoReward
                ? new("noRewards", Invariant($"No reward has come for any of {feed.Silence:N0} decisions. {Fix}"))
                : null;
        }

        var expected = Math.Max(UsualSilences * feed.UsualSilence.Mean, LongestSilences * feed.LongestSilence);
        return feed.Silence > Math.Max(MinSilence, expected)
            ? new("rewardsStopped", Invariant($"No reward has come during the last {feed.Silence:N0} decisions. {Fix}"))
            : null;
    }

    private static ResultWarning? TrafficWarning(ServedAgent agent, ArmResults[] arms, bool hasLeader)
    {
        var configuration = agent.Configuration;
        var floor = Math.Min(SuggestedFloor, SuggestedShareForFloors / arms.Length);
        var fix = Invariant($"""Give every arm a floor, such as "minProbability": {floor:G1}.""");
        var running = configuration.Rules.Running;
        if (agent.Results.Comparison is { } comparison)
        {
            var compared = running.Where(index =>
                comparison.Arms[configuration.ArmIds[index]] is { Offered: >= ManyDecisions } arm
                    && arm.LacksTraffic(configuration.Model));
            if (NamesOf(compared, arms) is { } names)
            {
                return new(
                    "lowTraffic",
                    $"There is no lift for {names}: either side of the comparison with {configuration.Settings.Control} "
                    + $"had almost no traffic for much of the time. {fix}");
            }
        }

        var isBusy = arms.Sum(arm => arm.Decisions) >= ManyDecisions * running.Length;
        var unplayed = NamesOf(running.Where(index => arms[index].Decisions < FewDecisions), arms);
        return isBusy && !hasLeader && unplayed is not null
            ? new("lowTraffic", $"There is too little traffic to judge {unplayed}. Check that requests offer every arm. {fix}")
            : null;
    }

    private static string? NamesOf(IEnumerable<int> indexes, ArmResults[] arms)
    {
        var names = indexes.Select(index => arms[index].Name).ToList();
        var others = names.Count > MaxNamedArms ? $" and {names.Count - MaxNamedArms} more" : "";
        return names.Count == 0 ? null : string.Join(", ", names.Take(MaxNamedArms)) + others;
    }
}
