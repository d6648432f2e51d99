namespace PsOrleans.Serving;

/// <summary>Turns a request for a decision into an entry of the journal, or for a ranking into an entry for each slot.</summary>
internal static class DecisionHandler
{
    // A request with more characters of context and features, or more arms, is decided off the thread pool.
    private const int MaxQuickLength = 4096;
    private const int MaxQuickArms = 100;

    private static readonly Field ArmsField = new("arms");
    private static readonly Field CountField = new("count");

    /// <summary>Checks what can be checked without the agent, and says what to look up.</summary>
    public static Lookup Check(DecisionRequest request)
    {
        Names.CheckId(request.Id, new Field("id"));
        Names.CheckId(request.Subject, new Field("subject"));
        ArmsField.Require(request.Arms is not { Count: 0 }, "the list is empty. Offer an arm, or leave it out to offer all.");
        ArmsField.RequireAtMost(request.Arms?.Count ?? 0, ServingLimits.RequestItems, "items");
        CountField.RequireBetween(request.Count, 1, ContextLimits.Slots);
        new Field("context").RequireAtMost(request.ContextJson?.Length ?? 0, ServingLimits.ContextLength, "characters");
        new Field("features").RequireAtMost(request.NamedFeaturesJson?.Length ?? 0, ServingLimits.RequestBytes, "characters");
        new Field("features").Require(
            request.Features is null || request.NamedFeaturesJson is null, "give Features or NamedFeatures, and not both.");
        return new Lookup
        {
            Ids = request.Id is null ? [] : [request.Id],
            Subjects = request.Subject is null ? [] : [request.Subject],
        };
    }

    public static bool IsSlow(DecisionRequest request) =>
        request.JsonLength > MaxQuickLength || request.Arms?.Count > MaxQuickArms;

    /// <summary>Checks the rest, and gives about the <see cref="ContextEncoder.CostOf"/> of learning from its rewards.</summary>
    public static int CheckWithAgent(AgentConfiguration configuration, DecisionRequest request)
    {
        var (_, offer, context) = Read(configuration, request);
        var costOfArm = context is null ? 1 : 1 + (configuration.Contexts.CostOf(context) / offer.Indexes.Length);
        return costOfArm * Math.Min(request.Count ?? 1, offer.Indexes.Length);
    }

    public static Decision Decide(RequestBatch batch, DecisionRequest request)
    {
        if (batch.Known.Find(EntryKind.Decision, request.Id) is { } repeated)
            return AnswerOf(repeated);

        var configuration = batch.Configuration;
        var (detail, offer, context) = Read(configuration, request);
        int? slots = request.Count is { } count ? Math.Min(count, offer.Indexes.Length) : null;
        if (batch.Known.LatestOf(request.Subject) is { } latest && IsKept(latest, batch.Agent, offer, slots))
            return AnswerOf(latest);

        var hasRank = request.Subject is not null && configuration.Rules.Holdout > 0;
        double? holdoutRank = hasRank ? HoldoutRank.Of(batch.AgentKey, request.Subject!) : null;
        var view = batch.View(context, offer.Unlisted.Length);
        var ranking = DecisionEngine.Rank(view, offer.Indexes, holdoutRank, slots ?? 1);
        var isOfferKnown = request.Arms is null && offer.Unlisted.Length == 0;
        detail = detail with { Arms = isOfferKnown ? null : [.. offer.Names] };
        return Append(batch, request, detail, new Choices(offer, context, ranking));
    }

    private static (RequestDetail Detail, Offer Offer, double[]? Context) Read(
        AgentConfiguration configuration, DecisionRequest request)
    {
        CountField.Require(
            request.Count is null || configuration.Model.TakesNamedContext,
            "only the model contextual ranks arms, since it learns each slot's own effect. Use that, or leave this out.");
        var detail = new RequestDetail
        {
            Arms = request.Arms,
            Features = request.Features,
            NamedFeatures = request.NamedFeaturesJson,
            Context = request.ContextJson,
        };
        var offer = Offer.Of(configuration, detail);
        return (detail, offer, configuration.Contexts.EncodeDecision(detail.ToRawContext(offer), offer.Indexes));
    }

    private static Decision Append(RequestBatch batch, DecisionRequest request, RequestDetail detail, Choices choices)
    {
        var agent = batch.Agent;
        var answers = new Decision[choices.Ranking.Length];
        foreach (var (index, chosen) in choices.Ranking.Index())
        {
            var id = (index == 0 ? request.Id : null) ?? DecisionId.Make(agent.Now, agent.NextPosition + index);
            answers[index] = new Decision(id, choices.Offer.NameOf(chosen.Index), chosen.Probability);
        }

        var isRanking = request.Count is not null;
        var lowerSlots = answers.Skip(1).Select(slot => new LowerSlot(slot.Id, slot.Arm, slot.Probability));
        if (isRanking)
            detail = detail with { LowerSlots = [.. lowerSlots] };

        for (var index = 0; index < answers.Length; index++)
        {
            var isTop = index == 0;
            batch.Append(new Entry(agent.NextPosition, EntryKind.Decision, agent.Now)
            {
                Interaction = InteractionOf(agent, choices, index, isRanking),
                Id = answers[index].Id,
                HasCallerId = isTop && request.Id is not null,
                Subject = isTop ? request.Subject : null,
                ArmName = answers[index].Arm,
                Probability = answers[index].Probability,
                ConfigurationPosition = agent.Snapshot.ConfigurationPosition,
                Detail = isTop ? detail.ToJson() : null,
            });
            batch.Regret += choices.Ranking[index].Regret;
        }

        return isRanking ? answers[0] with { Ranking = answers } : answers[0];
    }

    private static Decision AnswerOf(Entry decision)
    {
        if (decision.Interaction!.Slot != 1)
            return decision.Decision;
        var lower = RequestDetail.Of(decision).LowerSlots!.Select(slot => new Decision(slot.Id, slot.Arm, slot.Probability));
        return decision.Decision with { Ranking = (Decision[])[decision.Decision, .. lower] };
    }

    // A subject keeps its decision for a while, as long as its arms are on offer, and it asks for as many.
    private static bool IsKept(Entry decision, ServedAgent agent, Offer offer, int? slots)
    {
        var configuration = agent.Configuration;
        var interaction = decision.Interaction!;
        var until = (decision.Time + (long?)configuration.Settings.Sticky?.TotalMilliseconds) ?? interaction.Due;
        if (agent.Now >= until)
            return false;
        if (!configuration.Model.TakesNamedContext)
            return offer.Indexes.Contains(Array.IndexOf(configuration.ArmIds, interaction.ArmId));

        var answer = AnswerOf(decision);
        return answer.Ranking?.Count == slots && !(answer.Ranking ?? [answer]).Select(slot => slot.Arm).Except(offer.Names).Any();
    }

    private static Interaction InteractionOf(ServedAgent agent, Choices choices, int index, bool isRanking)
    {
        var configuration = agent.Configuration;
        var chosen = choices.Ranking[index];
        var rule = SettlementRule.Of(configuration.Settings, agent.Now);
        var armId = configuration.IdOfArm(chosen.Index);
        var slot = index + 1;
        var played = choices.Context is { } context ? configuration.Contexts.ContextOfArm(context, chosen.Index, slot) : null;
        return new Interaction(agent.NextTime, armId, rule.Due, rule.DefaultReward, played, Reward: null)
        {
            Combine = rule.Combine,
            MadeAt = rule.WaitsForWindow ? agent.Now : null,
            Assignment = chosen.Assignment,
            Slot = isRanking ? slot : null,
            UnlistedArm = armId == AgentConfiguration.UnlistedArmId ? choices.Offer.NameOf(chosen.Index) : null,
        };
    }

    /// <summary>The arm for each slot, with what they were chosen among and in.</summary>
    private sealed record Choices(Offer Offer, double[]? Context, ChosenArm[] Ranking);
}
