using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>How the viewer reaches this server.</summary>
internal sealed record Site(string Url, bool NeedsKey);

/// <summary>The two commands that use an agent. Its name is percent-encoded, so a shell reads it as text.</summary>
internal static class Snippet
{
    public static Html For(AgentOverview agent, Site site)
    {
        var key = site.NeedsKey ? """ -H "Authorization: Bearer $KEY" """ : " ";
        var name = agent.HasVisitors ? """ "subject": "visitor-1" """ : """ "id": "request-1" """;
        var context = agent.IsContextual ? """, "context": {"device": "phone"}""" : "";
        var arms = agent.State.Arms.All(arm => arm.Unlisted) ? """, "arms": ["a", "b"]""" : "";
        var request = $"{{{name.Trim()}{context}{arms}}}";
        var (when, reward) = agent switch
        {
            { HasVisitors: false } =>
                ("Then report what you measured.", """{"decision": "request-1", "value": 0.25}"""),
            { SumsRewards: true } =>
                ("Report each purchase. An id counts once.", """{"subject": "visitor-1", "id": "order-1", "value": 25}"""),
            { DefaultReward: null } =>
                ("Report 1 if the visitor converts, and 0 if not.", """{"subject": "visitor-1", "value": 1}"""),
            _ => ("If the visitor converts, say so. Otherwise send nothing.", """{"subject": "visitor-1", "value": 1}"""),
        };
        return $"""
            <p>Your service makes two requests, from any language.
            {(site.NeedsKey ? Html.Of($"Put your key in <code>KEY</code>.") : null)}</p>
            <pre># Ask which arm to use. The answer names it as "arm".
            curl{key}{site.Url}/{agent.Path}/decisions -d '{request}'

            # {when}
            curl{key}{site.Url}/{agent.Path}/rewards -d '{reward}'</pre>
            """;
    }
}
