using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>A request in which an agent's belief is shown.</summary>
/// <param name="Request">What it said.</param>
/// <param name="Offer">The arms that it offered.</param>
/// <param name="Scored">Those, and all the listed arms.</param>
/// <param name="Context">Its encoded context, which has all the scored arms.</param>
internal sealed record Situation(RequestDetail Request, Offer Offer, int[] Scored, double[]? Context)
{
    // No more requests are scored once their cost comes to this, which takes some tens of milliseconds.
    private const int MaxCost = 8000;

    /// <summary>An agent's recent requests, newest first, if it takes named context. Otherwise one that says nothing.</summary>
    public static List<Situation> Of(ServedAgent agent)
    {
        var configuration = agent.Configuration;
        var arms = configuration.Arms;
        var plainOffer = new Offer(arms, configuration.Rules.Running, Unlisted: []);
        if (!configuration.Model.TakesNamedContext)
            return [new Situation(RequestDetail.Empty, plainOffer, arms.AllIndexes, configuration.Contexts.DefaultContext)];

        List<Situation> situations = [];
        var cost = 0;
        foreach (var request in RequestsOf(agent).TakeWhile(_ => cost < MaxCost))
        {
            try
            {
                situations.Add(Encode(configuration, request, Offer.Of(configuration, request)));
                cost += configuration.Contexts.CostOf(situations[^1].Context!);
            }
            catch (BadInputException)
            {
                // Its arms have been paused or changed since.
            }
        }

        if (situations.Count == 0 && arms.Count > 0)
            situations.Add(Encode(configuration, RequestDetail.Empty, plainOffer));
        return situations;
    }

    private static Situation Encode(AgentConfiguration configuration, RequestDetail request, Offer offer)
    {
        int[] scored = [.. Enumerable.Range(0, offer.Listed.Count + offer.Unlisted.Length)];
        return new Situation(request, offer, scored, configuration.Contexts.EncodeDecision(request.ToRawContext(offer), scored));
    }

    // An observation names one arm. To compare arms in its context, it is taken to offer all that were lately observed.
    private static IEnumerable<RequestDetail> RequestsOf(ServedAgent agent)
    {
        var recent = agent.Snapshot.RecentRequests?.Requests.Reverse().ToList() ?? [];
        JsonObject observed = [];
        foreach (var request in recent.Where(each => each.ObservedArm is not null).DistinctBy(each => each.ObservedArm))
            observed[request.ObservedArm!] = FeaturesOf(RequestDetail.Read(request.Detail))[request.ObservedArm!]?.DeepClone();

        foreach (var request in recent.Select(each => RequestDetail.Read(each.Detail)))
        {
            if (request.Arms is not null || observed.Count == 0)
            {
                yield return request;
                continue;
            }

            var features = FeaturesOf(request);
            foreach (var (arm, known) in observed.Where(arm => !features.ContainsKey(arm.Key)))
                features[arm] = known?.DeepClone();
            yield return request with { NamedFeatures = features.ToJsonString() };
        }
    }

    private static JsonObject FeaturesOf(RequestDetail request) => JsonNode.Parse(request.NamedFeatures ?? "{}")!.AsObject();
}
