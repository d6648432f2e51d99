namespace PsOrleans.Serving;

/// <summary>Makes a list of decisions, in order. If one of its requests is bad, it makes none.</summary>
internal static class DecisionListHandler
{
    /// <inheritdoc cref="DecisionHandler.Check"/>
    public static Lookup Check(DecisionRequest[] requests)
    {
        var lookups = new Lookup[requests.Length];
        ForEach(requests, (request, index) => lookups[index] = DecisionHandler.Check(request));
        default(Field).RequireAtMost(CountOf(requests), ServingLimits.RequestItems, "decisions");
        return new Lookup
        {
            Ids = [.. lookups.SelectMany(lookup => lookup.Ids)],
            Subjects = [.. lookups.SelectMany(lookup => lookup.Subjects)],
        };
    }

    /// <summary>The most decisions that some requests can make.</summary>
    public static int CountOf(DecisionRequest[] requests) => requests.Sum(request => request.Count ?? 1);

    public static Decision[] Decide(RequestBatch batch, DecisionRequest[] requests)
    {
        var checking = batch.DeadlineFor(requests.Length);
        var cost = 0L;
        ForEach(requests, (request, _) =>
        {
            if (batch.Known.Find(EntryKind.Decision, request.Id) is null)
                cost += DecisionHandler.CheckWithAgent(batch.Configuration, request);
            default(Field).Require(cost <= ServingLimits.ContextCost, ServingLimits.TooMuchContext);
            checking.CountItem();
        });

        var deciding = batch.DeadlineFor(requests.Length);
        return Array.ConvertAll(requests, request =>
        {
            var decision = DecisionHandler.Decide(batch, request);
            deciding.CountItem();
            return decision;
        });
    }

    // Errors name the item's place in the list.
    private static void ForEach(DecisionRequest[] requests, Action<DecisionRequest, int> act)
    {
        var index = 0;
        try
        {
            for (; index < requests.Length; index++)
                act(requests[index] ?? throw new BadInputException("", "the value is missing. Give one."), index);
        }
        catch (BadInputException error)
        {
            var item = default(Field)[index];
            throw (error.Place == "" ? item : item[error.Place]).Error(error.Problem);
        }
    }
}
