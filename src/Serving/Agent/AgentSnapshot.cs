using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// All that an agent knows at one position of its journal, but for the settled posteriors, which the arm grains hold.
/// </summary>
internal sealed record AgentSnapshot
{
    public static StoredFormat<AgentSnapshot> Format { get; } = new(StoredConfiguration.Unchanged);

    [JsonPropertyName("position")]
    public long Position { get; set; }

    /// <summary>In Unix milliseconds.</summary>
    [JsonPropertyName("time")]
    public long Time { get; set; }

    /// <summary>Null unless its time is ahead of the clock.</summary>
    [JsonPropertyName("lead")]
    public TimeLead? Lead { get; set; }

    [JsonPropertyName("decisions")]
    public long Decisions { get; set; }

    [JsonPropertyName("rewards")]
    public long Rewards { get; set; }

    [JsonPropertyName("observations")]
    public long Observations { get; set; }

    /// <summary>
    /// The rewards in totals beyond each one's first. A total is one interaction, and a step for each of its rewards.
    /// </summary>
    [JsonPropertyName("extraRewards")]
    public long ExtraRewards { get; set; }

    /// <summary>The reading of the agent's clock at its last step.</summary>
    [JsonPropertyName("lastAt")]
    public double LastAt { get; set; }

    [JsonPropertyName("roster")]
    public required StoredConfiguration Configuration { get; set; }

    /// <summary>The position of the change that gave the configuration.</summary>
    [JsonPropertyName("rosterPosition")]
    public long ConfigurationPosition { get; set; }

    /// <summary>Whether its posterior is a joint one with a part for each arm.</summary>
    [JsonPropertyName("hasArmStates")]
    public bool HasArmStates { get; set; }

    /// <summary>Each arm's count of decisions, by the arm's id.</summary>
    [JsonPropertyName("plays")]
    public Dictionary<int, long> DecisionCounts { get; init; } = [];

    /// <summary>The posteriors of removed arms, whose grains are yet to be deleted.</summary>
    [JsonPropertyName("removed")]
    public List<int> RemovedPosteriors { get; init; } = [];

    [JsonPropertyName("traffic")]
    public RequestStatistics Requests { get; init; } = new();

    /// <summary>Null unless its model takes named context.</summary>
    [JsonPropertyName("recentRequests")]
    public RecentRequests? RecentRequests { get; set; }

    [JsonPropertyName("unsettled")]
    public UnsettledState Unsettled { get; init; } = new();

    /// <summary>Null as stored by a version that kept none.</summary>
    [JsonPropertyName("results")]
    public ResultsState? Results { get; set; }

    [JsonPropertyName("trail")]
    public BeliefHistory History { get; init; } = new();

    public int FormatNumber => HasArmStates ? StoredConfiguration.ExtendedFormat : Configuration.FormatNumber;

    /// <summary>The position through which all has settled.</summary>
    public long SettledPosition => Unsettled.IsEmpty ? Position : Unsettled.After;
}
