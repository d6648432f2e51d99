namespace PsOrleans.Serving;

/// <summary>
/// Gives an agent's belief about all its arms. A belief may be costly to make, so one is kept for as long as the configuration
/// and the forecast of traffic stay the same, and is filled from the posteriors at each use.
/// </summary>
internal sealed class BeliefCache(ServedAgent agent)
{
    private Prepared? _prepared;

    /// <summary>Whether the next uses may need a new belief that is slow to make. On the wall clock, any decision may.</summary>
    public bool MayPrepareSlowly => agent.Configuration.Model.IsSlowToPrepare
        && (agent.Configuration.IsWallClock || _prepared?.Configuration != agent.Configuration);

    /// <summary>
    /// The belief at a reading of the agent's clock and in a context, about its own arms and so many others. It holds until the
    /// next call.
    /// </summary>
    public ServedBelief At(double at, double[]? context, int unlistedArms)
    {
        var armIds = agent.Configuration.ArmIds;
        var belief = unlistedArms == 0 ? Prepare() : Prepare().WithArmCount(armIds.Length + unlistedArms);
        var isJoint = agent.Configuration.Model.HasJointPosterior;
        ReadOnlySpan<int> posteriorIds = isJoint ? [AgentConfiguration.JointPosteriorId] : armIds;
        for (var index = 0; index < posteriorIds.Length; index++)
            belief.Load(index, agent.Learner.View(agent.Posteriors.Replicas[posteriorIds[index]].Current, armIds, at));

        if (context is not null)
            belief.Present(context);
        return belief;
    }

    private ServedBelief Prepare()
    {
        var configuration = agent.Configuration;
        var forecast = agent.Snapshot.Requests.Forecast(configuration.IsWallClock);
        if (_prepared is null || _prepared.Configuration != configuration || _prepared.Forecast != forecast)
        {
            var future = (configuration.Settings.Policy as BayesianPolicy)?.Future ?? default;
            _prepared = new Prepared(configuration, forecast, configuration.Model.CreateServedBelief(future, forecast));
        }

        return _prepared.Belief;
    }

    private sealed record Prepared(AgentConfiguration Configuration, TrafficForecast Forecast, ServedBelief Belief);
}
