namespace PsOrleans.Serving;

/// <summary>One thing for a posterior to take in.</summary>
internal abstract record PosteriorUpdate(LogicalTime Time)
{
    public static PosteriorUpdate Of(in UpdateMessage message) => message switch
    {
        { ModelJson: { } model } => new ModelChange(message.Time, model),
        { RemovesArm: true } => new ArmRemoval(message.Time, message.ArmId),
        _ => new RewardUpdate(message.Time, message.ArmId, TotalShape.Statistics(message.Total, message.Reward), message.Context),
    };

    public abstract UpdateMessage ToMessage();
}

/// <summary>A single reward, or several of one arm in one context.</summary>
internal sealed record RewardUpdate(LogicalTime Time, int ArmId, RewardStatistics Rewards, double[]? Context)
    : PosteriorUpdate(Time)
{
    public override UpdateMessage ToMessage() => new(Time, Rewards.Mean, Context)
    {
        ArmId = ArmId,
        Total = Rewards.IsSingle ? null : new TotalShape(Rewards.Count, Rewards.Spread, Rewards.Span),
    };
}

/// <summary>The parameters that hold from here on. A posterior's first update is one of these.</summary>
internal sealed record ModelChange(LogicalTime Time, string ModelJson) : PosteriorUpdate(Time)
{
    public override UpdateMessage ToMessage() => new(Time, Reward: 0, Context: null, ModelJson);
}

/// <summary>Drops a removed arm's part of a joint posterior.</summary>
internal sealed record ArmRemoval(LogicalTime Time, int ArmId) : PosteriorUpdate(Time)
{
    public override UpdateMessage ToMessage() => new(Time, Reward: 0, Context: null) { ArmId = ArmId, RemovesArm = true };
}
