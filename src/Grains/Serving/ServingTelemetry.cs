using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace PsOrleans.Grains;

/// <summary>The spans and metrics of agents. docs/telemetry.md lists them.</summary>
internal static class ServingTelemetry
{
    private static readonly Counter<long> Decisions =
        Telemetry.Meter.CreateCounter<long>("psorleans.decisions", "{decision}", "Stored decisions");

    private static readonly Counter<long> Rewards =
        Telemetry.Meter.CreateCounter<long>("psorleans.rewards", "{reward}", "Stored rewards, accepted or late");

    private static readonly Counter<double> Regret = Telemetry.Meter.CreateCounter<double>(
        "psorleans.exploration.regret", "{reward}", "The best posterior mean less the chosen arm's, summed over decisions");

    public static Activity? StartCall(string name, string? traceParent) =>
        traceParent is null ? null : Telemetry.Start(name, traceParent);

    /// <summary>Shows a commit, which has just ended, in the trace of each call that shared it.</summary>
    public static void TraceCommit(List<Call> calls, Round round, DateTime started)
    {
        foreach (var call in calls)
        {
            if (round.Entries.Count > 0 && call.Span is { Recorded: true } span)
            {
                Telemetry.Start("commit", span.Id)?.SetStartTime(started)
                    .SetTag("psorleans.entries", round.Entries.Count).Dispose();
            }
        }
    }

    public static void Count(string tenant, string agent, Round round)
    {
        Span<int> counts = stackalloc int[1 + (int)EntryKind.Change];
        foreach (var entry in round.Entries)
            counts[(int)entry.Kind]++;

        KeyValuePair<string, object?> ofTenant = new("tenant", tenant), ofAgent = new("agent", agent);
        Decisions.Add(counts[(int)EntryKind.Decision], ofTenant, ofAgent);
        Regret.Add(round.Regret, ofTenant, ofAgent);
        Rewards.Add(counts[(int)EntryKind.Reward], ofTenant, ofAgent, new("status", "accepted"));
        Rewards.Add(counts[(int)EntryKind.LateReward], ofTenant, ofAgent, new("status", "late"));
    }
}
