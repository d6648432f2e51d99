using System.Text.Json.Serialization;

namespace PsOrleans.Contracts;

/// <summary>
/// A posterior as it stood at its last update. It drifts only when the next one comes, so its bits follow from the updates alone.
/// </summary>
[GenerateSerializer, Alias("posterior")]
internal sealed class Posterior
{
    // Copies share their arms' arrays until one of them writes.
    [NonSerialized]
    private HashSet<int>? _changedArms;

    [Id(0), JsonPropertyName("law")]
    public required string ModelJson { get; set; }

    [Id(1), JsonPropertyName("moment")]
    public required LogicalTime Time { get; set; }

    /// <summary>The numbers of the model's filter.</summary>
    [Id(2), JsonPropertyName("state")]
    public required double[] State { get; set; }

    /// <summary>
    /// Each played arm's own numbers, by its id, where a joint posterior has such parts. Each is stored in a row of its own.
    /// </summary>
    [Id(3), JsonIgnore]
    public Dictionary<int, double[]>? ArmStates { get; set; }

    [JsonPropertyName("hasArmStates"), JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasArmStates
    {
        get => ArmStates is not null;
        init => ArmStates = value ? [] : null;
    }

    /// <summary>The arms whose parts were written or removed since it was made or last copied.</summary>
    public IReadOnlyCollection<int> ChangedArms => _changedArms ?? [];

    public Posterior Copy()
    {
        _changedArms = null;
        return new() { ModelJson = ModelJson, Time = Time, State = [.. State], ArmStates = ArmStates?.ToDictionary() };
    }

    /// <summary>An arm's part, which the caller may change.</summary>
    public double[] ArmStateToChange(int armId, int size)
    {
        var isOwn = !MarkChanged(armId);
        if (ArmStates!.TryGetValue(armId, out var state) && isOwn)
            return state;

        state = state is null ? new double[size] : [.. state];
        ArmStates[armId] = state;
        return state;
    }

    public void RemoveArmState(int armId)
    {
        ArmStates!.Remove(armId);
        MarkChanged(armId);
    }

    private bool MarkChanged(int armId)
    {
        _changedArms ??= [];
        return _changedArms.Add(armId);
    }
}
