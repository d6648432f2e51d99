namespace PsOrleans.Bandits;

/// <summary>A request's context and features, as they were sent. Only the agent's model knows what they mean.</summary>
/// <param name="Features">Lists of numbers, by the arm's name.</param>
internal readonly record struct RawContext(IReadOnlyDictionary<string, IReadOnlyList<double>>? Features)
{
    /// <summary>A JSON object of named features, by the arm's name.</summary>
    public string? NamedFeatures { get; init; }

    /// <summary>A JSON object of named values.</summary>
    public string? Values { get; init; }

    /// <summary>The arms on offer that the agent does not list. Their indexes follow those of the listed arms.</summary>
    public string[] UnlistedArms { get; init; } = [];
}

/// <summary>The same for an observation of one arm.</summary>
/// <param name="Arm">The arm's name.</param>
/// <param name="Features">Its features as a list of numbers.</param>
/// <param name="NamedFeatures">Its features as a JSON object.</param>
/// <param name="Values">A JSON object of named values.</param>
internal readonly record struct RawObservation(
    string Arm, IReadOnlyList<double>? Features, string? NamedFeatures, string? Values);

/// <summary>
/// Checks a request's context, and encodes it as numbers whose layout is the model's own. The server passes those on unread:
/// a decision's to <see cref="Belief.Present"/>, and the played arm's to the journal and to
/// <see cref="IPosteriorFilter.Update"/>. Null stands for no context. Bad input is a <see cref="BadInputException"/>.
/// </summary>
internal abstract class ContextEncoder
{
    /// <summary>The context in which the agent's state is shown, unless its model takes named context.</summary>
    public virtual double[]? DefaultContext => null;

    /// <summary>How many numbers <see cref="AddToSummary"/> keeps.</summary>
    public virtual int SummarySize => 0;

    /// <summary>The context of a decision among the arms with these indexes.</summary>
    public abstract double[]? EncodeDecision(RawContext request, int[] offered);

    /// <summary>The part of a decision's context that is needed to learn from one arm's reward.</summary>
    /// <param name="decisionContext">The decision's context.</param>
    /// <param name="armIndex">The arm.</param>
    /// <param name="slot">Its place in a ranking, from 1.</param>
    public virtual double[] ContextOfArm(double[] decisionContext, int armIndex, int slot) => decisionContext;

    /// <summary>The same part for an observation of an arm.</summary>
    public abstract double[]? EncodeObservation(int armIndex, RawObservation observation, Field at);

    /// <summary>
    /// Roughly the work of scoring a decision's context, or of learning in an arm's, in updates of a small model.
    /// </summary>
    public virtual int CostOf(double[] context) => 1;

    /// <summary>
    /// Adds a weight times some statistic of a decision's context. The statistic's mean over recent decisions comes back in
    /// <see cref="TrafficForecast.ContextSummary"/>.
    /// </summary>
    public virtual void AddToSummary(Span<double> summary, double weight, double[] decisionContext, int[] offered)
    {
    }
}

/// <summary>For the models that take no context.</summary>
internal sealed class NoContextEncoder(string kind) : ContextEncoder
{
    public override double[]? EncodeDecision(RawContext request, int[] offered) =>
        request is { Features: null, NamedFeatures: null } ? null : throw NoFeatures(new Field("features"));

    public override double[]? EncodeObservation(int armIndex, RawObservation observation, Field at) =>
        observation is { Features: null, NamedFeatures: null } ? null : throw NoFeatures(at["features"]);

    private BadInputException NoFeatures(Field at) =>
        at.Error($"the model {kind} takes no features. Leave them out, or use contextual, linear or logistic.");
}
