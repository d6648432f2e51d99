using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// The totals of the arms that were chosen though the agent does not list them. It keeps those that were chosen last.
/// </summary>
internal sealed record UnlistedArms
{
    /// <summary>By the arm's name.</summary>
    [JsonPropertyName("arms")]
    public Dictionary<string, UnlistedArm> Arms { get; init; } = [];

    public IEnumerable<string> OldestFirst => Arms.OrderBy(arm => arm.Value.Since).Select(arm => arm.Key);

    /// <summary>The totals that a new decision counts in.</summary>
    public ArmTotals Add(Interaction decision)
    {
        var position = decision.Time.Position;
        if (!Arms.TryGetValue(decision.UnlistedArm!, out var arm))
        {
            if (Arms.Count >= ServingLimits.Arms)
                Arms.Remove(Arms.MinBy(each => each.Value.Last).Key);
            arm = new UnlistedArm { Since = position };
            Arms[decision.UnlistedArm!] = arm;
        }

        arm.Last = position;
        return arm.Totals;
    }

    /// <summary>The totals that an earlier decision was counted in, or null if they were dropped.</summary>
    public ArmTotals? Find(Interaction decision) =>
        Arms.TryGetValue(decision.UnlistedArm!, out var arm) && arm.Since <= decision.Time.Position ? arm.Totals : null;
}

internal sealed record UnlistedArm
{
    /// <summary>The positions of its first and last decisions.</summary>
    [JsonPropertyName("since")]
    public required long Since { get; init; }

    [JsonPropertyName("last")]
    public long Last { get; set; }

    [JsonPropertyName("totals")]
    public ArmTotals Totals { get; init; } = new();
}
