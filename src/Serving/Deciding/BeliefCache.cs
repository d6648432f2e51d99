namespace PsOrleans.Serving;

/// <summary>
/// Gives an agent's belief about all its arms. A belief may be costly to make, so one is kept for as long as the configuration
/// and the forecast of traffic stay the same, and is filled from the posteriors at each use.
/// </summary>
internal sealed class BeliefCache(ServedAgent agent)
{
    private Prepared? _prepared;

    /// <summary>Whether the next uses are sure to need no new belief that is slow to make.</summary>
    public bool IsPrepared
    {
        get
        {
            // On the wall clock, any decision may change the forecast.
            var configuration = agent.Configuration;
            var mayNeedSlowChange = configuration.IsWallClock && configuration.Model.IsSlowToChangePace;
            return _prepared?.Configuration == configuration && !mayNeedSlowChange;
        }
    }

    /// <summary>The belief at a time and in a context. It holds until the next call.</summary>
    public ServedBelief At(LogicalTime time, double[]? context)
    {
        var belief = Prepare();
        if (agent.Configuration.Model.HasJointPosterior)
            agent.Learner.LoadInto(belief, 0, CurrentPosterior(AgentConfiguration.JointPosteriorId), time.At);
        else
            LoadEachArm(belief, time);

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

    private void LoadEachArm(ServedBelief belief, LogicalTime time)
    {
        var armIds = agent.Configuration.ArmIds;
        Span<long> idleSteps = stackalloc long[armIds.Length];
        for (var index = 0; index < armIds.Length; index++)
        {
            var posterior = CurrentPosterior(armIds[index]);
            agent.Learner.LoadInto(belief, index, posterior, time.At);
            idleSteps[index] = time.Step - Math.Max(posterior.Time.Step, LastUnsettledStep(armIds[index]));
        }

        belief.SetIdleSteps(time.Step, idleSteps);
    }

    // An arm whose rewards are on their way is not neglected. Otherwise every arm would seem so while rewards are slow.
    private long LastUnsettledStep(int armId)
    {
        var lastDecision = agent.Snapshot.LastDecisions.GetValueOrDefault(armId);
        return lastDecision.Position > agent.Snapshot.Unsettled.After ? lastDecision.Step : 0;
    }

    private Posterior CurrentPosterior(int id) => agent.Posteriors.Replicas[id].Current;

    private sealed record Prepared(AgentConfiguration Configuration, TrafficForecast Forecast, ServedBelief Belief);
}
