using System.Diagnostics;
using System.Diagnostics.Metrics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>The spans and metrics of experiments. docs/reference/telemetry.md lists them.</summary>
internal static class RunTelemetry
{
    // Later environments and policies share one label, which bounds an experiment's series whatever its sweeps.
    private const int MaxLabels = 20;
    private const string OtherLabel = "(other)";

    private static readonly Counter<double> Regret = Telemetry.Meter.CreateCounter<double>(
        "psorleans.regret", "{reward}", "Dynamic regret");
    private static readonly Counter<long> Trials = Telemetry.Meter.CreateCounter<long>(
        "psorleans.trials", "{trial}", "Finished trials");
    private static readonly Counter<long> Steps = Telemetry.Meter.CreateCounter<long>(
        "psorleans.steps", "{step}", "Steps of finished trials");

    public static Activity? StartCoordinator(Plan plan, string? traceParent) => Telemetry.Start("coordinator", traceParent)
        ?.SetTag("psorleans.experiment", plan.Name)
        .SetTag("psorleans.seed", plan.Experiment.Seed)
        .SetTag("psorleans.trials", plan.Experiment.Trials);

    public static void EndCoordinator(Activity? span, ShardTracker tracker, string? error)
    {
        if (span is null)
            return;
        var regrets = tracker.Environments.Select(environment => environment.Regret).ToList();
        var first = tracker.Plan.Environments[0];
        var totals = first.Policies.Select((_, policy) => regrets.Sum(regret => regret.ByPolicy[policy]));
        SetRegret(span, first, new RegretSoFar(regrets.Sum(regret => regret.Trials), [.. totals]));
        span.SetStatus(error is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error, error).Stop();
    }

    public static Activity? StartShard(EnvironmentPlan plan, ShardId shard, string? traceParent) =>
        Telemetry.Start("shard", traceParent)
        ?.SetTag("psorleans.environment", plan.Name)
        .SetTag("psorleans.shard", shard.Index)
        .SetTag("psorleans.trials", plan.TrialsOf(shard.Index).Count);

    public static void SetRegret(Activity? span, EnvironmentPlan plan, RegretSoFar regret)
    {
        if (span is null)
            return;
        span.SetTag("psorleans.finished_trials", regret.Trials);
        for (var policy = 0; policy < regret.ByPolicy.Length; policy++)
            span.SetTag($"psorleans.regret.{plan.PolicyName(policy)}", regret.ByPolicy[policy]);
    }

    /// <summary>Adds a finished shard to the metrics.</summary>
    public static void Count(string run, Plan plan, int index, Tally tally)
    {
        var environment = plan.Environments[index];
        for (var policy = 0; policy < environment.Policies.Count; policy++)
        {
            TagList labels = new()
            {
                { "experiment", plan.Name },
                { "run", RunKey.Short(run) },
                { "environment", index < MaxLabels ? environment.Name : OtherLabel },
                { "policy", policy < MaxLabels ? environment.PolicyName(policy) : OtherLabel },
            };
            Regret.Add(Math.Max(0, environment.TotalRegret(tally, policy)), labels);
            Trials.Add(tally.Trials, labels);
            Steps.Add(tally.Trials * environment.Horizon, labels);
        }
    }
}
