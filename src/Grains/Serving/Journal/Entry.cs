using System.Text.Json;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>The numbers are stored: never change them.</summary>
internal enum EntryKind
{
    Decision = 1,
    Observation = 2,
    Reward = 3,
    LateReward = 4,

    /// <summary>New arms or settings. These are never pruned, since logs refer to them.</summary>
    Change = 5,
}

/// <summary>
/// A row of an agent's journal, which only grows. Times are Unix milliseconds, and never go back within an agent.
/// </summary>
internal sealed record Entry(long Position, EntryKind Kind, long Time)
{
    /// <summary>The decision or observation. A reward repeats its decision's, so that it can be replayed alone.</summary>
    public Play? Play { get; init; }

    /// <summary>A decision's id, or that of the batch that an observation starts.</summary>
    public string? Id { get; init; }

    /// <summary>Whether the caller chose the id, which then needs an index. One that was made here holds its position.</summary>
    public bool IsNamed { get; init; }

    public string? ArmName { get; init; }

    public double? Probability { get; init; }

    /// <summary>The position of the change under which a decision was made.</summary>
    public long? Roster { get; init; }

    /// <summary>
    /// JSON: a change's <see cref="StoredRoster"/>, or a decision's <see cref="Grains.Offer"/> if the request made one.
    /// </summary>
    public string? Detail { get; init; }

    /// <summary>For a decision read from the journal, the reward that came after its window.</summary>
    public double? LateReward { get; init; }

    public Decision Decision => new(Id!, ArmName!, Probability!.Value);

    public Offer? Offer => Detail is null ? null : JsonSerializer.Deserialize<Offer>(Detail, StoredJson.Plain);
}

/// <summary>One step of an agent: a decision or an observation, as far as learning needs it.</summary>
/// <param name="Moment">When it was played, which is when its reward counts.</param>
/// <param name="Arm">The arm's number, which no other arm of the agent ever has.</param>
/// <param name="Due">When its window closes.</param>
/// <param name="Default">The default reward that it was made under.</param>
/// <param name="Features">The arm's features, where the model has any.</param>
/// <param name="Reward">The reward, once one is known.</param>
internal sealed record Play(Moment Moment, int Arm, long Due, double? Default, double[]? Features, double? Reward)
{
    /// <summary>Whether nothing can change what it teaches.</summary>
    public bool IsSettled(long now) => now >= Due || (Reward is not null && Default is null);

    /// <summary>What it teaches now, if anything.</summary>
    public Lesson? LessonAt(long now) =>
        IsSettled(now) && (Reward ?? Default) is { } reward ? new(Moment, reward, Features) : null;
}

/// <summary>What a request said of the arms.</summary>
internal sealed record Offer(IReadOnlyList<string>? Arms, IReadOnlyDictionary<string, IReadOnlyList<double>>? Features);
