using System.Text.Json.Serialization;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>
/// A posterior as it stood at its last update. It drifts only when the next one comes, so it depends only on the updates.
/// </summary>
[GenerateSerializer, Alias("posterior")]
internal sealed class Posterior : IPosteriorParts
{
    // Copies share their parts until one of them writes. These are the parts that no other holds.
    [NonSerialized]
    private Dictionary<int, double[]>? _ownParts;

    [NonSerialized]
    private HashSet<int>? _changedParts;

    [Id(0), JsonPropertyName("law")]
    public required string ModelJson { get; set; }

    [Id(1), JsonPropertyName("moment")]
    public required LogicalTime Time { get; set; }

    /// <summary>The numbers of the model's filter.</summary>
    [Id(2), JsonPropertyName("state")]
    public required double[] State { get; set; }

    /// <summary>By their ids, where a joint posterior has parts. Each is stored in a row of its own.</summary>
    [Id(3), JsonIgnore]
    public Dictionary<int, double[]>? Parts { get; set; }

    [JsonPropertyName("hasArmStates"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasParts
    {
        get => Parts is not null;
        init => Parts = value ? [] : null;
    }

    public Posterior Copy()
    {
        _ownParts = null;
        return new() { ModelJson = ModelJson, Time = Time, State = [.. State], Parts = Parts?.ToDictionary() };
    }

    public double[]? Find(int id) => Parts!.GetValueOrDefault(id);

    public double[] ToChange(int id, int minLength)
    {
        _ownParts ??= [];
        if (_ownParts.TryGetValue(id, out var own) && own.Length >= minLength)
            return own;

        var earlier = Find(id) ?? [];
        own = new double[Math.Max(minLength, earlier.Length)];
        earlier.CopyTo(own, 0);
        _ownParts[id] = own;
        Parts![id] = own;
        MarkChanged(id);
        return own;
    }

    public void RemovePart(int id)
    {
        Parts!.Remove(id);
        _ownParts?.Remove(id);
        MarkChanged(id);
    }

    /// <summary>
    /// The parts that were written or removed since it was made, or since the last call. Later updates do not change them.
    /// </summary>
    public StoredPart[] TakeChangedParts() => Take(_changedParts);

    /// <summary>The same for all its parts.</summary>
    public StoredPart[] TakeAllParts() => Take(Parts?.Keys);

    private StoredPart[] Take(IEnumerable<int>? ids)
    {
        _ownParts = null;
        _changedParts = null;
        return [.. (ids ?? []).Select(id => new StoredPart(id, Find(id)))];
    }

    private void MarkChanged(int id)
    {
        _changedParts ??= [];
        _changedParts.Add(id);
    }
}

/// <param name="Id">The part's id.</param>
/// <param name="Values">Null if it was removed.</param>
internal readonly record struct StoredPart(int Id, double[]? Values);
