namespace PsOrleans.Contracts;

/// <summary>Which of an agent's arms is best, and what each has earned.</summary>
[GenerateSerializer, Immutable, Alias("agent-results")]
public sealed record AgentResults
{
    /// <summary>The arm whose probability of being the best is over 0.95, or null while there is none.</summary>
    [Id(0)]
    public required string? Leader { get; init; }

    /// <summary>The answer in plain words, for people to read.</summary>
    [Id(1)]
    public required string Conclusion { get; init; }

    /// <summary>The arm that the others are compared with, if the agent has one.</summary>
    [Id(2)]
    public required string? Control { get; init; }

    /// <summary>Whether every reward so far has been 0 or 1, so that averages are rates of conversion.</summary>
    [Id(3)]
    public required bool RewardsAreBinary { get; init; }

    /// <summary>
    /// Its arms, in the order in which they were added, and then any that it chose though it does not list them.
    /// </summary>
    [Id(4)]
    public required IReadOnlyList<ArmResults> Arms { get; init; }

    /// <summary>The agent against its holdout, or null if it has had none.</summary>
    [Id(5)]
    public required HoldoutResults? Holdout { get; init; }

    /// <summary>What is likely wrong.</summary>
    [Id(6)]
    public required IReadOnlyList<ResultWarning> Warnings { get; init; }
}

/// <summary>What one arm's decisions have earned. Observations are not counted.</summary>
[GenerateSerializer, Immutable, Alias("arm-results")]
public sealed record ArmResults
{
    /// <summary>The arm's name.</summary>
    [Id(0)]
    public required string Name { get; init; }

    /// <summary>Whether it is paused.</summary>
    [Id(1)]
    public required bool Paused { get; init; }

    /// <summary>How often it was chosen. A subject that keeps its decision counts once.</summary>
    [Id(2)]
    public required long Decisions { get; init; }

    /// <summary>How many of those decisions have their final outcome.</summary>
    [Id(3)]
    public required long Settled { get; init; }

    /// <summary>How many of its decisions, settled or not, have had a reward in time.</summary>
    [Id(4)]
    public required long Rewarded { get; init; }

    /// <summary>The sum of those rewards, and of the default rewards that settled decisions took.</summary>
    [Id(5)]
    public required double Sum { get; init; }

    /// <summary>
    /// The mean reward of a decision so far, or null with none to go by. Open decisions count with the default reward, if there
    /// is one. Arms were chosen at different times, so compare them by their lifts.
    /// </summary>
    [Id(6)]
    public required double? Average { get; init; }

    /// <summary>
    /// The posterior probability that it is now the best of the arms that are not paused. For the model contextual it is averaged
    /// over recent requests, and so is about the share of them for which it is the best.
    /// </summary>
    [Id(7)]
    public required double ChanceBest { get; init; }

    /// <summary>
    /// Its mean reward minus the control's, averaged over the times of the settled decisions. Null for the control, with no
    /// control, and while there is too little data.
    /// </summary>
    [Id(8)]
    public required Lift? Lift { get; init; }
}

/// <summary>The decisions that got the control whatever the agent believed.</summary>
/// <param name="Decisions">How many.</param>
/// <param name="Lift">The agent's mean reward minus theirs, or null while there is too little data.</param>
[GenerateSerializer, Immutable, Alias("holdout-results")]
public sealed record HoldoutResults([property: Id(0)] long Decisions, [property: Id(1)] Lift? Lift);

/// <summary>
/// A difference in mean reward. Its 95% interval stays valid however often you look.
/// </summary>
/// <param name="Mean">The estimate.</param>
/// <param name="Low">The interval's lower end.</param>
/// <param name="High">Its upper end.</param>
[GenerateSerializer, Immutable, Alias("lift")]
public sealed record Lift([property: Id(0)] double Mean, [property: Id(1)] double Low, [property: Id(2)] double High);

/// <summary>Something that is likely wrong with how an agent is used.</summary>
/// <param name="Code">missingZeros, lateRewards, noRewards, rewardsStopped, lowTraffic or counting.</param>
/// <param name="Detail">The cause and the fix.</param>
[GenerateSerializer, Immutable, Alias("result-warning")]
public sealed record ResultWarning([property: Id(0)] string Code, [property: Id(1)] string Detail);
