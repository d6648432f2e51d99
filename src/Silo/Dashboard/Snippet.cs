using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>The two commands that use an agent. Its name is percent-encoded, so a shell reads it as text.</summary>
internal static class Snippet
{
    public static Html For(AgentOverview agent, Viewer viewer)
    {
        var url = $"{viewer.ServerUrl}/{agent.ApiPath}";
        var key = viewer.NeedsKey ? """ -H "Authorization: Bearer $KEY" """ : " ";
        var identity = agent.HasVisitors ? """ "subject": "visitor-1" """ : """ "id": "request-1" """;
        var context = agent.IsContextual ? """, "context": {"device": "phone"}""" : "";
        var arms = agent.State.Arms.All(arm => arm.Unlisted) ? """, "arms": ["a", "b"]""" : "";
        var request = $"{{{identity.Trim()}{context}{arms}}}";
        var (instruction, reward) = agent switch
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
            {(viewer.NeedsKey ? Html.Of($"Put your key in <code>KEY</code>.") : null)}</p>
            <pre># Ask which arm to use. The answer names it as "arm".
            curl{key}{url}/decisions -d '{request}'

            # {instruction}
            curl{key}{url}/rewards -d '{reward}'</pre>
            """;
    }
}
