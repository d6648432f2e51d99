
namespace PsOrleans.Serving;

/// <summary>Puts an agent's results into a few plain sentences.</summary>
internal sealed class Conclusion(ServedAgent agent, AgentResults results, bool lacksZeros, IReadOnlyList<FieldState>? fields)
{
    // A field is said to matter from this probability on.
    private const double MinChanceOfField = 0.95;

    private AgentSettings Settings => agent.Configuration.Settings;

    private double Sign => agent.Configuration.Goal.Sign();

    private string UntilWindowsClose => $"until the first reward windows close, which takes {Times.Write(Settings.RewardWindow)}";

    public override string ToString()
    {
        if (agent.Plays == 0)
            return "No decision has been made yet.";
        if (agent.Snapshot.Rewards + agent.Snapshot.Observations == 0)
            return $"No reward has come within its window yet, after {Numbers.Count(agent.Snapshot.Decisions, "decision")}.";
        if (lacksZeros)
            return "The arms cannot be compared, since only successes are reported.";
        if (Settings is { WaitForWindow: true, DefaultReward: not null } && agent.Snapshot.Observations + SettledDecisions() == 0)
            return $"Nothing is learned {UntilWindowsClose}.";

        if (results.Arms.MaxBy(arm => arm.ChanceBest) is not { ChanceBest: > 0 } best)
            return "No arm has been on offer lately.";

        string?[] sentences = ByContext() is { } byContext
            ? [byContext, AgainstHoldout()]
            : [Leader(best), AgainstControl(best), AgainstHoldout()];
        return string.Join(' ', sentences.OfType<string>());
    }

    private long SettledDecisions() => results.Arms.Sum(arm => arm.Settled);

    // Where no arm is best for all, the field that does most to tell them apart.
    private string? ByContext()
    {
        var telling = fields?.FirstOrDefault(field =>
            field.ChanceMatters > MinChanceOfField && field.Values.DistinctBy(value => value.BestArm).Count() > 1);
        if (results.Leader is not null || telling is null)
            return null;

        var arms = telling.Values.GroupBy(value => value.BestArm, value => value.Value)
            .Select(arm => $"{arm.Key} for {string.Join(" and ", arm)}");
        return $"The best arm depends on the context. By {telling.Name} it is {string.Join(", ", arms)}.";
    }

    private string Leader(ArmResults best)
    {
        if (results.Arms.Count(arm => !arm.Paused) == 1)
            return $"{best.Name} is the only arm that is running.";

        // An arm that was never shown can be the likeliest to be best, just because nothing is known of it.
        if (results.Leader is null && best.Decisions == 0 && agent.Snapshot.Observations == 0)
            return $"It is too early to say which arm is best: {best.Name} has not been tried yet.";

        var probability = Numbers.Probability(best.ChanceBest);
        return results.Leader is null
            ? $"It is too early to say which arm is best: {best.Name} is ahead, with a probability of {probability}."
            : $"{best.Name} is the best arm, with a probability of {probability}.";
    }

    // Of the best arm, or where that is the control, of its nearest rival.
    private string? AgainstControl(ArmResults best)
    {
        var rivals = results.Arms.Where(arm => arm.Name != results.Control && !arm.Paused).ToList();
        if (results.Control is not { } control || rivals.Count == 0)
            return null;

        var arm = best.Name == control ? rivals.MaxBy(rival => Sign * rival.Lift?.Mean)! : best;
        if (arm.Lift is { } lift)
            return $"So far {arm.Name} {Compare(lift, control)}.";
        if (SettledDecisions() > 0)
            return $"There is too little data for a lift over {control}.";
        return $"There is no lift over {control} {UntilWindowsClose}.";
    }

    private string? AgainstHoldout()
    {
        if (results.Holdout?.Lift is not { } lift)
            return null;

        var gain = lift.Mean * agent.Results.Comparison!.HoldoutLift.TreatmentPlays;
        var unit = results.RewardsAreBinary ? " conversions" : "";
        var isSureGain = Sign > 0 && lift.Low > 0;
        var total = isSureGain ? $" That is about {Numbers.Rough(gain)} more{unit} in all." : "";
        return $"The agent {Compare(lift, "the holdout")}.{total}";
    }

    private string Compare(Lift lift, string baseline)
    {
        var verb = Sign > 0 ? "earns" : "costs";
        var isMore = lift.Mean >= 0;
        var shown = isMore ? lift : new Lift(-lift.Mean, -lift.High, -lift.Low);
        var text = LiftText.Of(shown, results.RewardsAreBinary);
        var unit = results.RewardsAreBinary ? " points" : "";
        var caveat = shown.Low > 0 ? "" : ", which may be chance";
        var interval = $"95% interval {text.Low} to {text.High}";
        return $"{verb} {text.Mean}{unit} {(isMore ? "more" : "less")} than {baseline} ({interval}){caveat}";
    }
}
