using System.Text.Json.Serialization;

namespace PsOrleans.Contracts;

/// <summary>An agent as the dashboard shows it.</summary>
/// <param name="State">What it believes now.</param>
/// <param name="Model">Its model's kind.</param>
/// <param name="Policy">Its policy's kind.</param>
/// <param name="Clock">What its samples' times count.</param>
/// <param name="Plays">Each arm's decisions in all, in the state's order.</param>
/// <param name="ArmIds">Each arm's id, by which samples know it.</param>
/// <param name="Samples">Its past beliefs, oldest first, and last the present one.</param>
[GenerateSerializer, Immutable, Alias("agent-history")]
internal sealed record AgentHistory(
    [property: Id(0)] AgentState State,
    [property: Id(1)] string Model,
    [property: Id(2)] string Policy,
    [property: Id(3)] Clock Clock,
    [property: Id(4)] long[] Plays,
    [property: Id(5)] int[] ArmIds,
    [property: Id(6)] BeliefSample[] Samples)
{
    /// <summary>The lowest reward that came in time, or null if none has.</summary>
    [Id(7)]
    public double? LowestReward { get; init; }

    /// <summary>Whether a silo of the first release gave it. Such a silo has no results and no list of changes.</summary>
    public bool IsFromFirstRelease => Samples[^1].WallTime is null;
}

/// <summary>What an agent believed at one time of its most played arms. Snapshots store it.</summary>
/// <param name="Time">When.</param>
/// <param name="Decisions">How many it had made.</param>
/// <param name="ArmIds">The arms.</param>
/// <param name="Values">For each in turn: its mean, its standard deviation and its decisions so far.</param>
[GenerateSerializer, Immutable, Alias("glimpse")]
internal sealed record BeliefSample(
    [property: Id(0), JsonPropertyName("moment")] LogicalTime Time,
    [property: Id(1), JsonPropertyName("decisions")] long Decisions,
    [property: Id(2), JsonPropertyName("arms")] int[] ArmIds,
    [property: Id(3), JsonPropertyName("values")] double[] Values)
{
    private const int ValuesPerArm = 3;

    /// <summary>When it was taken, in Unix milliseconds. Null as stored by the first release.</summary>
    [Id(4)]
    [JsonPropertyName("wallTime")]
    public long? WallTime { get; init; }

    public (double Mean, double Sd, double Plays)? Of(int armId)
    {
        var first = ValuesPerArm * Array.IndexOf(ArmIds, armId);
        return first < 0 ? null : (Values[first], Values[first + 1], Values[first + 2]);
    }
}
