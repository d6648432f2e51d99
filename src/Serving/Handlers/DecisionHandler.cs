namespace PsOrleans.Serving;

/// <summary>Turns a request for a decision into an entry of the journal.</summary>
internal static class DecisionHandler
{
    private static readonly Field ArmsField = new("arms");

    /// <summary>Checks what can be checked without the agent, and says what to look up.</summary>
    public static Lookup Check(DecisionRequest request)
    {
        Names.CheckId(request.Id, new Field("id"));
        Names.CheckId(request.Subject, new Field("subject"));
        ArmsField.Require(request.Arms is not { Count: 0 }, "the list is empty. Offer an arm, or leave it out to offer all.");
        ArmsField.RequireAtMost(request.Arms?.Count ?? 0, ServingLimits.RequestItems, "items");
        new Field("context").RequireAtMost(request.ContextJson?.Length ?? 0, ServingLimits.ContextLength, "characters");
        return new Lookup
        {
            Ids = request.Id is null ? [] : [request.Id],
            Subjects = request.Subject is null ? [] : [request.Subject],
        };
    }

    public static Decision Decide(RequestBatch batch, DecisionRequest request)
    {
        if (batch.Known.Find(EntryKind.Decision, request.Id) is { } repeated)
            return repeated.Decision;

        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var offered = configuration.Rules.Offered(configuration.Arms, request.Arms, ArmsField);
        var context = configuration.Contexts.EncodeDecision(new RawContext(request.Features), offered);
        if (batch.Known.LatestOf(request.Subject) is { } latest && IsKept(latest, agent, offered))
            return latest.Decision;

        var hasRank = request.Subject is not null && configuration.Rules.Holdout > 0;
        double? holdoutRank = hasRank ? HoldoutRank.Of(batch.AgentKey, request.Subject!) : null;
        var chosen = DecisionEngine.Decide(batch.View(context), offered, holdoutRank);

        var entry = new Entry(agent.NextPosition, EntryKind.Decision, agent.Now)
        {
            Interaction = InteractionOf(agent, chosen, context),
            Id = request.Id ?? DecisionId.Make(agent.Now, agent.NextPosition),
            HasCallerId = request.Id is not null,
            Subject = request.Subject,
            ArmName = configuration.Arms.Names[chosen.Index],
            Probability = chosen.Probability,
            ConfigurationPosition = agent.Snapshot.ConfigurationPosition,
            Detail = DetailOf(request, configuration.Arms, offered).ToJson(),
        };
        batch.Append(entry);
        batch.Regret += chosen.Regret;
        return entry.Decision;
    }

    // A subject keeps its decision for a while, as long as that arm is on offer.
    private static bool IsKept(Entry decision, ServedAgent agent, int[] offered)
    {
        var configuration = agent.Configuration;
        var interaction = decision.Interaction!;
        var until = (decision.Time + (long?)configuration.Settings.Sticky?.TotalMilliseconds) ?? interaction.Due;
        return agent.Now < until && offered.Contains(Array.IndexOf(configuration.ArmIds, interaction.ArmId));
    }

    private static Interaction InteractionOf(ServedAgent agent, ChosenArm chosen, double[]? context)
    {
        var configuration = agent.Configuration;
        var rule = SettlementRule.Of(configuration.Settings, agent.Now);
        var armId = configuration.ArmIds[chosen.Index];
        var armContext = context is null ? null : configuration.Contexts.ContextOfArm(context, chosen.Index);
        return new Interaction(agent.NextTime, armId, rule.Due, rule.DefaultReward, armContext, Reward: null)
        {
            Combine = rule.Combine,
            MadeAt = rule.WaitsForWindow ? agent.Now : null,
            Assignment = chosen.Assignment,
        };
    }

    private static RequestDetail DetailOf(DecisionRequest request, ArmLookup arms, int[] offered) =>
        new(request.Arms is null ? null : [.. offered.Select(index => arms.Names[index])], request.Features, request.Context);
}
