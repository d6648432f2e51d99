using Microsoft.AspNetCore.Http;

namespace PsOrleans.Silo;

/// <summary>Which view of an agent's page a URL asks for.</summary>
/// <param name="Agent">Its name.</param>
/// <param name="Last">Which part of its history to draw, or null for all.</param>
/// <param name="IsByDecision">Whether the charts count decisions, even where they have dates.</param>
/// <param name="ShowsAllArms">Whether to list every arm, and not only the best.</param>
internal sealed record AgentQuery(string Agent, string? Last = null, bool IsByDecision = false, bool ShowsAllArms = false)
{
    public string Link => $"?agent={Uri.EscapeDataString(Agent)}"
        + (Last is null ? "" : $"&last={Uri.EscapeDataString(Last)}")
        + (IsByDecision ? "&by=decision" : "")
        + (ShowsAllArms ? "&arms=all" : "");

    public static AgentQuery Read(string agent, IQueryCollection query) =>
        new(agent, query["last"].FirstOrDefault(), query["by"] == "decision", query["arms"] == "all");
}
