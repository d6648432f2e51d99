using System.Text.Json.Nodes;

namespace PsOrleans.Serving;

/// <summary>The arms among which one request is decided.</summary>
/// <param name="Listed">All the agent's own arms.</param>
/// <param name="Indexes">The arms on offer, in ascending order.</param>
/// <param name="Unlisted">Those of them that the agent does not list. Their indexes follow the listed arms'.</param>
internal sealed record Offer(ArmLookup Listed, int[] Indexes, string[] Unlisted)
{
    private static readonly Field ArmsField = new("arms");

    public IEnumerable<string> Names => Indexes.Select(NameOf);

    /// <summary>
    /// The arms that a request names, or else all that the agent lists or it gives features for, less the paused ones.
    /// </summary>
    public static Offer Of(AgentConfiguration configuration, RequestDetail request)
    {
        var listed = configuration.Arms;
        if (!configuration.Model.TakesNamedContext)
            return new Offer(listed, configuration.Rules.Offered(listed, request.Arms, ArmsField), Unlisted: []);

        var unlisted = UnlistedOf(listed, request);
        var named = listed.IndexesOf(request.Arms?.Where(listed.Contains).ToList());
        var own = Array.FindAll(named, index => !configuration.Rules.IsPaused(index));
        if (own.Length + unlisted.Length == 0)
        {
            throw ArmsField.Error(request.Arms is null
                ? """the agent lists no arm that is running. Offer some, as in "arms": ["a", "b"]."""
                : "all these arms are paused. Offer another.");
        }

        return new Offer(listed, [.. own, .. Enumerable.Range(listed.Count, unlisted.Length)], unlisted);
    }

    public string NameOf(int index) => index < Listed.Count ? Listed.Names[index] : Unlisted[index - Listed.Count];

    private static string[] UnlistedOf(ArmLookup listed, RequestDetail request)
    {
        var at = request.Arms is null ? new Field("features") : ArmsField;
        var named = request.Arms ?? ArmsWithFeatures(request);
        foreach (var (index, name) in named.Index())
        {
            if (name is null || !listed.Contains(name))
                Contracts.Names.Check(name, request.Arms is null ? at : at[index]);
        }

        string[] unlisted = [.. named.Where(name => !listed.Contains(name)).Distinct()];
        at.RequireAtMost(unlisted.Length, ServingLimits.Arms, "arms that the agent does not list");
        return unlisted;
    }

    private static List<string> ArmsWithFeatures(RequestDetail request) => request.NamedFeatures is { } json
        ? [.. JsonNode.Parse(json)!.AsObject().Select(arm => arm.Key)]
        : [.. request.Features?.Keys ?? []];
}
