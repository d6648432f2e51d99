namespace PsOrleans.Serving;

/// <summary>Turns observations, which are rewards from no decision of the agent, into entries of the journal.</summary>
internal static class ObservationHandler
{
    // A longer list is learned off the thread pool.
    private const int MaxCheapCount = 100;

    private static readonly Field ListField = new("observations");

    // How far ahead a caller's clock may be.
    private static readonly TimeSpan MaxClockSkew = TimeSpan.FromMinutes(1);

    /// <summary>Checks what can be checked without the agent, and says what to look up.</summary>
    public static Lookup Check(ObservationBatch request)
    {
        Names.CheckId(request.Id, new Field("id"));
        ListField.RequireAtMost(request.Observations.Count, ServingLimits.RequestItems, "observations");
        return request.Id is null ? Lookup.None : new Lookup { Ids = [request.Id], NamesObservations = true };
    }

    public static bool IsCostly(ObservationBatch request) => request.Observations.Count > MaxCheapCount;

    /// <summary>Returns false if observations of that id were already taken.</summary>
    public static bool Observe(RequestBatch batch, ObservationBatch request)
    {
        if (batch.Known.Find(EntryKind.Observation, request.Id) is not null)
            return false;

        var periods = Periods(batch.Agent, request.Observations);
        if (periods.Exists(period => period.Items.Exists(item => item.Rewards.Count > 1)))
            ConfigurationHandler.RequireExtendedFormat(batch);

        var id = request.Id;
        foreach (var period in periods)
        {
            Append(batch, period, id);
            id = null;
        }

        return true;
    }

    // Neighbouring totals with the same time are one period. A single reward is a period of its own.
    private static List<Period> Periods(ServedAgent agent, IReadOnlyList<Observation> observations)
    {
        List<Period> periods = [];
        foreach (var (index, observation) in observations.Index())
        {
            var at = ListField[index];
            var item = CheckedItem(agent.Configuration, observation, at);
            var earlier = index > 0 ? observations[index - 1] : null;
            if (observation.Count is null || earlier?.Count is null || earlier.At != observation.At)
            {
                var lastAt = periods.Count > 0 ? periods[^1].Seconds : agent.Snapshot.LastAt;
                periods.Add(new Period(CheckedSeconds(agent, observation.At, lastAt, at["at"]), []));
            }

            periods[^1].Items.Add(item);
        }

        return periods;
    }

    private static Item CheckedItem(AgentConfiguration configuration, Observation observation, Field at)
    {
        var armIndex = configuration.Arms.IndexOf(observation.Arm, at["arm"]);
        var rewards = ObservedRewards.Of(observation, configuration.Description, at);
        return new Item(armIndex, rewards, configuration.Contexts.EncodeObservation(armIndex, observation.Features, at));
    }

    // The Unix seconds of an observation. An agent that counts decisions has no use for them.
    private static double CheckedSeconds(ServedAgent agent, DateTimeOffset? time, double lastAt, Field at)
    {
        var now = agent.NextTime.At;
        if (time is null)
            return now;

        at.Require(
            agent.Configuration.IsWallClock,
            """a time needs an agent with "clock": "wall". Leave it out: each reward is one step.""");
        var seconds = (double)time.Value.ToUnixTimeMilliseconds() / TimeSpan.MillisecondsPerSecond;
        at.Require(seconds <= now + MaxClockSkew.TotalSeconds, "this lies in the future. Check the time and its zone.");
        if (seconds < lastAt)
        {
            var last = DateTimeOffset.UnixEpoch.AddSeconds(lastAt).UtcDateTime;
            throw new ServingException(
                Refusal.Conflict,
                $"{at}: this is before the agent's last step, at {last:O}. Send past data first, oldest first.");
        }

        return Math.Min(seconds, now);
    }

    // All of a period's totals end at one time, and span all of it. They are stored in a fixed order, whatever order they came
    // in.
    private static void Append(RequestBatch batch, Period period, string? id)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var plays = period.Items.Sum(item => item.Rewards.Count);
        var end = configuration.IsWallClock ? period.Seconds : agent.NextTime.At + plays - 1;
        var span = !configuration.IsWallClock ? plays : agent.Step > 0 ? end - agent.Snapshot.LastAt : 0;
        var items = period.Items.OrderBy(item => (item.ArmIndex, item.Rewards.Count, item.Rewards.Mean, item.Rewards.Spread));
        foreach (var (armIndex, rewards, context) in items)
        {
            var time = agent.NextTime with { At = end };
            batch.Append(new Entry(time.Position, EntryKind.Observation, agent.Now)
            {
                Interaction = new Interaction(time, configuration.ArmIds[armIndex], agent.Now, null, context, rewards.Mean)
                {
                    Total = rewards.IsSingle ? null : new TotalShape(rewards.Count, rewards.Spread, span),
                },
                Id = id,
                HasCallerId = id is not null,
                ArmName = configuration.Arms.Names[armIndex],
            });
            id = null;
        }
    }

    private sealed record Period(double Seconds, List<Item> Items);

    private sealed record Item(int ArmIndex, RewardStatistics Rewards, double[]? Context);
}
