namespace PsOrleans.Serving;

/// <summary>Turns observations, which are rewards from no decision of the agent, into entries of the journal.</summary>
internal static class ObservationHandler
{
    // A longer list is learned off the thread pool.
    private const int MaxCheapCount = 100;

    private static readonly Field ListField = new("observations");

    // How far ahead a caller's clock may be.
    private static readonly TimeSpan MaxClockSkew = TimeSpan.FromMinutes(1);

    /// <summary>Checks what can be checked without the agent, and gives the ids to look up.</summary>
    public static string[] Check(ObservationBatch request)
    {
        Names.CheckId(request.Id, new Field("id"));
        ListField.RequireAtMost(request.Observations.Count, ServingLimits.RequestItems, "observations");
        return request.Id is null ? [] : [request.Id];
    }

    public static bool IsCostly(ObservationBatch request) => request.Observations.Count > MaxCheapCount;

    /// <summary>Returns false if observations of that id were already taken.</summary>
    public static bool Observe(RequestBatch batch, ObservationBatch request)
    {
        if (batch.Find(EntryKind.Observation, request.Id) is not null)
            return false;

        var agent = batch.Agent;
        List<Entry> entries = [];
        var lastAt = agent.Snapshot.LastAt;
        foreach (var (index, observation) in request.Observations.Index())
        {
            var interaction = InteractionOf(agent, observation, index, lastAt);
            var id = index == 0 ? request.Id : null;
            entries.Add(new Entry(interaction.Time.Position, EntryKind.Observation, agent.Now)
            {
                Interaction = interaction,
                Id = id,
                HasCallerId = id is not null,
                ArmName = observation.Arm,
            });
            lastAt = interaction.Time.At;
        }

        entries.ForEach(batch.Append);
        return true;
    }

    private static Interaction InteractionOf(ServedAgent agent, Observation observation, int index, double lastAt)
    {
        var at = ListField[index];
        var configuration = agent.Configuration;
        var armIndex = configuration.Arms.IndexOf(observation.Arm, at["arm"]);
        configuration.Description.CheckReward(observation.Value, at["value"]);
        var context = configuration.Contexts.EncodeObservation(armIndex, observation.Features, at);

        var next = agent.NextTime;
        var reading = configuration.IsWallClock ? next.At : next.Step + index;
        if (observation.At is { } given)
            reading = CheckedSeconds(agent, given, lastAt, at["at"]);

        var time = new LogicalTime(next.Position + index, next.Step + index, reading);
        return new Interaction(
            time, configuration.ArmIds[armIndex], Due: agent.Now, DefaultReward: null, context, observation.Value);
    }

    private static double CheckedSeconds(ServedAgent agent, DateTimeOffset time, double lastAt, Field at)
    {
        at.Require(
            agent.Configuration.IsWallClock,
            """a time needs an agent with "clock": "wall". Leave it out: each observation is one step.""");

        var seconds = (double)time.ToUnixTimeMilliseconds() / TimeSpan.MillisecondsPerSecond;
        var now = agent.NextTime.At;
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
}
