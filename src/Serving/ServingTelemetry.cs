using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace PsOrleans.Serving;

/// <summary>The spans and metrics of agents. docs/telemetry.md lists them.</summary>
internal static class ServingTelemetry
{
    private static readonly Counter<long> Decisions =
        Telemetry.Meter.CreateCounter<long>("psorleans.decisions", "{decision}", "Stored decisions");

    private static readonly Counter<long> Rewards =
        Telemetry.Meter.CreateCounter<long>("psorleans.rewards", "{reward}", "Stored rewards, accepted or late");

    private static readonly Counter<double> Regret = Telemetry.Meter.CreateCounter<double>(
        "psorleans.exploration.regret", "{reward}", "The best posterior mean less the chosen arm's, summed over decisions");

    public static Activity? StartRequest(string name, string? traceParent) =>
        traceParent is null ? null : Telemetry.Start(name, traceParent);

    /// <summary>Shows a commit, which has just ended, in the trace of each request that shared it.</summary>
    public static void TraceCommit(List<AgentRequest> requests, RequestBatch batch, DateTime started)
    {
        if (batch.Entries.Count == 0)
            return;

        foreach (var request in requests)
        {
            if (request.Span is not { Recorded: true } parent)
                continue;
            using var span = Telemetry.Start("commit", parent.Id);
            span?.SetStartTime(started).SetTag("psorleans.entries", batch.Entries.Count);
        }
    }

    public static void Count(string tenant, RequestBatch batch)
    {
        int CountOf(EntryKind kind) => batch.Entries.Count(entry => entry.Kind == kind);

        KeyValuePair<string, object?> ofTenant = new("tenant", tenant);
        KeyValuePair<string, object?> ofAgent = new("agent", batch.AgentKey.Name);
        Decisions.Add(CountOf(EntryKind.Decision), ofTenant, ofAgent);
        Regret.Add(batch.Regret, ofTenant, ofAgent);
        Rewards.Add(CountOf(EntryKind.Reward), ofTenant, ofAgent, new("status", "accepted"));
        Rewards.Add(CountOf(EntryKind.LateReward), ofTenant, ofAgent, new("status", "late"));
    }
}
