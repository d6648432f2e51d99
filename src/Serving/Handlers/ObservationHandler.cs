using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>Turns observations, which are rewards from no decision of the agent, into entries of the journal.</summary>
internal static class ObservationHandler
{
    // More characters of contexts and features are read off the thread pool.
    private const int MaxQuickLength = 4096;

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

    public static bool IsSlow(ObservationBatch request) => request.Observations.Sum(each => each.JsonLength) > MaxQuickLength;

    /// <summary>Returns false if observations of that id were already taken.</summary>
    public static bool Observe(RequestBatch batch, ObservationBatch request)
    {
        if (batch.Known.Find(EntryKind.Observation, request.Id) is not null)
            return false;

        var periods = Periods(batch.Agent, request.Observations);
        if (periods.Exists(period => period.Items.Exists(item => item.Rewards.Count > 1)))
            ConfigurationHandler.RequireExtendedFormat(batch);

        var id = request.Id;
        var deadline = batch.DeadlineFor(request.Observations.Count);
        foreach (var period in periods)
        {
            Append(batch, period, id, deadline);
            id = null;
        }

        return true;
    }

    // Neighbouring totals with the same time are one period. A single reward is a period of its own.
    private static List<Period> Periods(ServedAgent agent, IReadOnlyList<Observation> observations)
    {
        List<Period> periods = [];
        var cost = 0;
        foreach (var (index, observation) in observations.Index())
        {
            var at = ListField[index];
            var item = CheckedItem(agent.Configuration, observation, at);
            cost += item.Context is null ? 0 : agent.Configuration.Contexts.CostOf(item.Context);
            at.Require(cost <= ServingLimits.ContextCost, ServingLimits.TooMuchContext);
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
        var arms = configuration.Arms;
        var isUnlisted = configuration.Model.TakesNamedContext && !arms.Contains(Names.Check(observation.Arm, at["arm"]));
        var armIndex = isUnlisted ? arms.Count : arms.IndexOf(observation.Arm, at["arm"]);
        var rewards = ObservedRewards.Of(observation, configuration.Description, at);
        at["context"].RequireAtMost(observation.ContextJson?.Length ?? 0, ServingLimits.ContextLength, "characters");
        var raw = new RawObservation(
            observation.Arm, observation.Features, observation.NamedFeaturesJson, observation.ContextJson);
        var context = configuration.Contexts.EncodeObservation(armIndex, raw, at);
        return new Item(armIndex, observation.Arm, rewards, context, DetailOf(observation).ToJson());
    }

    private static RequestDetail DetailOf(Observation observation) => new()
    {
        Context = observation.ContextJson,
        NamedFeatures = observation.NamedFeatures is { } features
            ? new JsonObject { [observation.Arm] = features }.ToJsonString(StoredJson.Readable)
            : null,
    };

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
    private static void Append(RequestBatch batch, Period period, string? id, WorkDeadline deadline)
    {
        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var plays = period.Items.Sum(item => item.Rewards.Count);
        var end = configuration.IsWallClock ? period.Seconds : agent.NextTime.At + plays - 1;
        var span = !configuration.IsWallClock ? plays : agent.Step > 0 ? end - agent.Snapshot.LastAt : 0;
        var items = period.Items.OrderBy(item => (item.ArmIndex, item.Rewards.Count, item.Rewards.Mean, item.Rewards.Spread))
            .ThenBy(item => item.Arm, StringComparer.Ordinal)
            .ThenBy(item => item.Detail, StringComparer.Ordinal);
        foreach (var (armIndex, arm, rewards, context, detail) in items)
        {
            var armId = configuration.IdOfArm(armIndex);
            var time = agent.NextTime with { At = end };
            batch.Append(new Entry(time.Position, EntryKind.Observation, agent.Now)
            {
                Interaction = new Interaction(time, armId, agent.Now, null, context, rewards.Mean)
                {
                    Total = rewards.IsSingle ? null : new TotalShape(rewards.Count, rewards.Spread, span),
                    UnlistedArm = armId == AgentConfiguration.UnlistedArmId ? arm : null,
                },
                Id = id,
                HasCallerId = id is not null,
                ArmName = arm,
                Detail = detail,
            });
            id = null;
            deadline.CountItem();
        }
    }

    private sealed record Period(double Seconds, List<Item> Items);

    private sealed record Item(int ArmIndex, string Arm, RewardStatistics Rewards, double[]? Context, string? Detail);
}
