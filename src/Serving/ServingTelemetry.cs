using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace PsOrleans.Serving;

/// <summary>The spans and metrics of agents. docs/reference/telemetry.md lists them.</summary>
internal static class ServingTelemetry
{
    private const int MaxNamedAgents = 1000;
    private const int MaxNamedAgentsOfTenant = 200;

    // By the tenant's name.
    private static readonly Dictionary<string, HashSet<string>> NamedAgents = [];
    private static int _namedCount;

    private static readonly Counter<long> Decisions =
        Telemetry.Meter.CreateCounter<long>("psorleans.decisions", "{decision}", "Stored decisions");

    private static readonly Counter<long> Rewards =
        Telemetry.Meter.CreateCounter<long>("psorleans.rewards", "{reward}", "Stored rewards, accepted or late");

    private static readonly Counter<double> Regret = Telemetry.Meter.CreateCounter<double>(
        "psorleans.exploration.regret", "{reward}", "The best arm's estimated reward minus the chosen arm's, summed");

    public static Activity? StartRequest(string name, string? traceParent) =>
        traceParent is null ? null : Telemetry.Start(name, traceParent);

    /// <summary>Shows a commit, which has just ended, in the trace of a request that shared it.</summary>
    public static void TraceCommit(Activity? request, RequestBatch batch, DateTime started)
    {
        if (batch.Entries.Count == 0 || request is not { Recorded: true })
            return;

        using var span = Telemetry.Start("commit", request.Id);
        span?.SetStartTime(started).SetTag("psorleans.entries", batch.Entries.Count);
    }

    /// <summary>
    /// The labels of an agent's metrics. So that series stay few, only the first agents to ask get their own names.
    /// </summary>
    public static TagList LabelsOf(string tenant, string agent)
    {
        lock (NamedAgents)
        {
            NamedAgents.TryAdd(tenant, []);
            var named = NamedAgents[tenant];
            if (named.Count < MaxNamedAgentsOfTenant && _namedCount < MaxNamedAgents && named.Add(agent))
                _namedCount++;
            return new TagList { { "tenant", tenant }, { "agent", named.Contains(agent) ? agent : "(other)" } };
        }
    }

    public static void Count(in TagList labels, RequestBatch batch)
    {
        Span<int> counts = stackalloc int[1 + (int)EntryKind.Change];
        foreach (var entry in batch.Entries)
            counts[(int)entry.Kind]++;

        if (counts[(int)EntryKind.Decision] > 0)
        {
            Decisions.Add(counts[(int)EntryKind.Decision], labels);
            Regret.Add(batch.Regret, labels);
        }

        if (counts[(int)EntryKind.Reward] + counts[(int)EntryKind.LateReward] > 0)
        {
            CountRewards(counts[(int)EntryKind.Reward], labels, "accepted");
            CountRewards(counts[(int)EntryKind.LateReward], labels, "late");
        }
    }

    private static void CountRewards(int count, TagList labels, string status)
    {
        labels.Add("status", status);
        Rewards.Add(count, labels);
    }
}
