namespace PsOrleans.Bandits;

/// <summary>What a request says about its circumstances, as it was sent. Only the agent's model knows what it means.</summary>
/// <param name="Features">Lists of numbers, by name.</param>
internal readonly record struct RawContext(IReadOnlyDictionary<string, IReadOnlyList<double>>? Features)
{
    public bool IsEmpty => Features is null;
}

/// <summary>
/// Checks a request's context, and encodes it as numbers whose layout is the model's own. The server passes those on unread:
/// a decision's to <see cref="Belief.Present"/>, and the played arm's to the journal and to
/// <see cref="IPosteriorFilter.Update"/>. Null stands for no context. Bad input is a <see cref="BadInputException"/>.
/// </summary>
internal abstract class ContextEncoder
{
    /// <summary>The context in which the agent's state is shown.</summary>
    public virtual double[]? DefaultContext => null;

    /// <summary>How many numbers <see cref="AddToSummary"/> keeps.</summary>
    public virtual int SummarySize => 0;

    /// <summary>The context of a decision among the arms with these indexes.</summary>
    public abstract double[]? EncodeDecision(RawContext request, int[] offered);

    /// <summary>The part of a decision's context that is needed to learn from one arm's reward.</summary>
    public virtual double[] ContextOfArm(double[] decisionContext, int armIndex) => decisionContext;

    /// <summary>The same part for an observation of an arm.</summary>
    public abstract double[]? EncodeObservation(int armIndex, IReadOnlyList<double>? features, Field at);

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
        request.IsEmpty ? null : throw NoFeatures(new Field("features"));

    public override double[]? EncodeObservation(int armIndex, IReadOnlyList<double>? features, Field at) =>
        features is null ? null : throw NoFeatures(at["features"]);

    private BadInputException NoFeatures(Field at) =>
        at.Error($"the model {kind} takes no features. Leave them out, or use linear or logistic.");
}
