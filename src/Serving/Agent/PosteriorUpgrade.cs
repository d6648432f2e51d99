namespace PsOrleans.Serving;

/// <summary>
/// Carries over an agent whose model now has a joint posterior, and which was stored with a posterior for each arm. Those are
/// deleted only after the next snapshot, so a crash before it just repeats the upgrade.
/// </summary>
internal static class PosteriorUpgrade
{
    public static async Task Run(IArmGrains arms, long number, ServedAgent agent)
    {
        var configuration = agent.Configuration;
        var snapshot = agent.Snapshot;
        var read = await Task.WhenAll(configuration.ArmIds.Select(armId => arms.Read(number, armId)));
        var stored = Array.ConvertAll(read, posterior => posterior ?? throw AgentSession.Superseded());
        var firstAt = snapshot.History.Samples is [var first, ..] ? first.Time.At : 0;
        var joined = configuration.Model.JoinArmPosteriors(
            [.. stored.Select(arm => ((double[]?)arm.State, arm.Time.At))], firstAt);

        Dictionary<int, double[]> armStates = [];
        var time = new LogicalTime(snapshot.SettledPosition, Step: 0, At: 0);
        foreach (var (index, armState) in joined.ArmStates.Index())
        {
            if (armState is null)
                continue;
            armStates[configuration.ArmIds[index]] = armState;

            // After a crash the arms may be ahead of the snapshot.
            var own = stored[index].Time;
            time = new LogicalTime(
                Math.Max(time.Position, own.Position), Math.Max(time.Step, own.Step), Math.Max(time.At, own.At));
        }

        await arms.Initialize(number, AgentConfiguration.JointPosteriorId, new Posterior
        {
            ModelJson = configuration.PosteriorModels[AgentConfiguration.JointPosteriorId],
            Time = time,
            State = joined.State,
            Parts = armStates,
        });
        snapshot.RemovedPosteriors.AddRange(configuration.ArmIds);
        snapshot.HasArmStates = true;
    }
}
