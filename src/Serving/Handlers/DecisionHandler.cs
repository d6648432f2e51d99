namespace PsOrleans.Serving;

/// <summary>Turns a request for a decision into an entry of the journal.</summary>
internal static class DecisionHandler
{
    private static readonly Field ArmsField = new("arms");

    /// <summary>Checks what can be checked without the agent, and gives the ids to look up.</summary>
    public static string[] Check(DecisionRequest request)
    {
        Names.CheckId(request.Id, new Field("id"));
        ArmsField.Require(request.Arms is not { Count: 0 }, "the list is empty. Offer an arm, or leave it out to offer all.");
        ArmsField.RequireAtMost(request.Arms?.Count ?? 0, ServingLimits.RequestItems, "items");
        return request.Id is null ? [] : [request.Id];
    }

    public static Decision Decide(RequestBatch batch, DecisionRequest request)
    {
        if (batch.Find(EntryKind.Decision, request.Id) is { } earlier)
            return earlier.Decision;

        var agent = batch.Agent;
        var configuration = agent.Configuration;
        var offered = configuration.Arms.IndexesOf(request.Arms, ArmsField);
        var context = configuration.Contexts.EncodeDecision(new RawContext(request.Features), offered);
        var belief = batch.BeliefAt(agent.NextTime, context);
        var chosen = DecisionEngine.Decide(configuration, belief, offered, agent.Plays);

        var entry = new Entry(agent.NextPosition, EntryKind.Decision, agent.Now)
        {
            Interaction = InteractionOf(agent, chosen.Index, context),
            Id = request.Id ?? DecisionId.Make(agent.Now, agent.NextPosition),
            HasCallerId = request.Id is not null,
            ArmName = configuration.Arms.Names[chosen.Index],
            Probability = chosen.Probability,
            ConfigurationPosition = agent.Snapshot.ConfigurationPosition,
            Detail = DetailOf(request, configuration.Arms, offered).ToJson(),
        };
        batch.Append(entry);
        batch.Regret += chosen.Regret;
        return entry.Decision;
    }

    private static Interaction InteractionOf(ServedAgent agent, int armIndex, double[]? context)
    {
        var configuration = agent.Configuration;
        var rule = SettlementRule.Of(configuration.Settings, agent.Now);
        var armContext = context is null ? null : configuration.Contexts.ContextOfArm(context, armIndex);
        return new Interaction(
            agent.NextTime, configuration.ArmIds[armIndex], rule.Due, rule.DefaultReward, armContext, Reward: null)
        {
            MadeAt = rule.WaitsForWindow ? agent.Now : null,
        };
    }

    private static RequestDetail DetailOf(DecisionRequest request, ArmLookup arms, int[] offered) =>
        new(request.Arms is null ? null : [.. offered.Select(index => arms.Names[index])], request.Features);
}
