using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>The oldest open decision and all that came after it, as a snapshot holds them.</summary>
internal sealed record UnsettledState
{
    /// <summary>The position of the last interaction that has settled along with all before it.</summary>
    [JsonPropertyName("after")]
    public long After { get; set; }

    [JsonPropertyName("backlog")]
    public Backlog Backlog { get; init; } = new();

    /// <summary>The interactions after the backlog, one by one.</summary>
    [JsonPropertyName("recent")]
    public List<Interaction> Recent { get; init; } = [];

    /// <summary>Changes of parameters that wait for the interactions before them to settle.</summary>
    [JsonPropertyName("revisions")]
    public List<PendingChange> Changes { get; init; } = [];

    /// <summary>
    /// By id, the posteriors whose rewards in the backlog have differing contexts, and so cannot be pooled. Each has learned
    /// those rewards one by one, in the order in which they arrived. Null where there are none.
    /// </summary>
    [JsonPropertyName("arrivalOrder")]
    public Dictionary<int, Posterior>? ArrivalOrder { get; set; }

    public bool IsEmpty => Recent.Count == 0 && Backlog.IsEmpty;
}

internal sealed record PendingChange(
    [property: JsonPropertyName("track")] int PosteriorId,
    [property: JsonPropertyName("lesson")] UpdateMessage Message)
{
    public ModelChange Change => (ModelChange)PosteriorUpdate.Of(Message);
}
