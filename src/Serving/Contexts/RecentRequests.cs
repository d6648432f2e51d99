using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// The latest requests of an agent that takes named context. What such an agent believes of an arm depends on the context, so
/// its state is shown as an average over these.
/// </summary>
internal sealed record RecentRequests
{
    private const int MaxCount = 256;
    private const int MaxCharacters = 1 << 16;

    private int? _characters;

    /// <summary>Oldest first.</summary>
    [JsonPropertyName("requests")]
    public Queue<RecentRequest> Requests { get; init; } = [];

    /// <summary>Takes a decision or an observation. The lower slots of a ranking are no requests of their own.</summary>
    public void Add(Entry entry)
    {
        var interaction = entry.Interaction!;
        if (interaction.Slot > 1)
            return;

        _characters ??= Requests.Sum(request => request.Length);
        var observedArm = entry.Kind == EntryKind.Observation ? interaction.UnlistedArm : null;
        var added = new RecentRequest(entry.Time, entry.Detail, observedArm);
        Requests.Enqueue(added);
        _characters += added.Length;
        while (Requests.Count > MaxCount || (_characters > MaxCharacters && Requests.Count > 1))
            _characters -= Requests.Dequeue().Length;
    }

    /// <summary>Forgets what retention erases from the journal.</summary>
    public void RemoveBefore(long? time)
    {
        while (Requests.TryPeek(out var oldest) && oldest.Time < time)
            Requests.Dequeue();
        _characters = null;
    }
}

/// <param name="Time">In Unix milliseconds.</param>
/// <param name="Detail">The JSON of its <see cref="RequestDetail"/>, if it said anything.</param>
/// <param name="ObservedArm">For an observation of an arm that the agent does not list, that arm.</param>
internal sealed record RecentRequest(
    [property: JsonPropertyName("time")] long Time,
    [property: JsonPropertyName("detail"), JsonConverter(typeof(RawJsonConverter))] string? Detail,
    [property: JsonPropertyName("observedArm")] string? ObservedArm)
{
    public int Length => Detail?.Length ?? 0;
}
