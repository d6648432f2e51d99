using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// Compares each arm with the control, and the agent with its holdout, over the decisions since the control was named.
/// </summary>
internal sealed record Comparison
{
    [JsonPropertyName("control")]
    public required int ControlId { get; init; }

    /// <summary>By the arm's id, the control's among them.</summary>
    [JsonPropertyName("arms")]
    public Dictionary<int, ComparedArm> Arms { get; init; } = [];

    [JsonPropertyName("holdoutDecisions")]
    public long HoldoutDecisions { get; set; }

    [JsonPropertyName("insideHoldout")]
    public RecentMean InsideHoldout { get; init; } = new();

    [JsonPropertyName("outsideHoldout")]
    public RecentMean OutsideHoldout { get; init; } = new();

    [JsonPropertyName("holdoutLift")]
    public LiftEstimator HoldoutLift { get; init; } = new();

    /// <summary>Takes in a settled decision. They must come in the order in which they were made.</summary>
    public void Add(Interaction decision, Assignment assignment, double outcome)
    {
        var position = decision.Time.Position;
        var control = Arms[ControlId];
        if (position < control.Since)
            return;

        // An arm that was removed meanwhile is no side of any comparison.
        var chosen = Arms.GetValueOrDefault(decision.ArmId)?.Outcomes ?? new RecentMean();
        if (!assignment.IsAbsent(ControlId))
        {
            foreach (var (armId, arm) in Arms)
            {
                if (armId == ControlId || position < arm.Since || assignment.IsAbsent(armId))
                    continue;

                arm.Offered++;
                if (assignment.IsUnlikely(armId) || assignment.IsUnlikely(ControlId))
                    arm.Skipped++;
                else
                    arm.Lift.Add(arm.Outcomes, control.Outcomes, chosen, assignment.Probability, outcome);
            }
        }

        chosen.Add(outcome);
        if (assignment.Holdout is > 0 and < 1)
            AddToHoldout(assignment, outcome);
    }

    private void AddToHoldout(Assignment assignment, double outcome)
    {
        var side = assignment.IsHoldout ? InsideHoldout : OutsideHoldout;
        var probability = assignment.IsHoldout ? assignment.Holdout : 1 - assignment.Holdout;
        HoldoutLift.Add(OutsideHoldout, InsideHoldout, side, probability, outcome);
        side.Add(outcome);
    }
}

internal sealed record ComparedArm
{
    // With more of its decisions skipped, the rest would no longer stand for the whole test.
    private const double MaxSkippedShare = 0.25;

    // An agent that goes by context skips just those decisions in which the two arms differ most.
    private const double MaxSkippedShareByContext = 0.02;

    /// <summary>The position from which it is compared.</summary>
    [JsonPropertyName("since")]
    public required long Since { get; init; }

    [JsonPropertyName("outcomes")]
    public RecentMean Outcomes { get; init; } = new();

    /// <summary>The settled decisions in which both it and the control were on offer.</summary>
    [JsonPropertyName("offered")]
    public long Offered { get; set; }

    /// <summary>Those of them in which one of the two was too unlikely.</summary>
    [JsonPropertyName("skipped")]
    public long Skipped { get; set; }

    [JsonPropertyName("lift")]
    public LiftEstimator Lift { get; init; } = new();

    public bool LacksTraffic(IServedModel model) =>
        Skipped > (model.TakesNamedContext ? MaxSkippedShareByContext : MaxSkippedShare) * Offered;
}
