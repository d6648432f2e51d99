using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// The general path: any model and any policies. Within a trial each stage waits for the one before, so several trials go
/// through each stage together, which lets the processor overlap them.
/// </summary>
internal sealed class GeneralRunner(EnvironmentPlan plan, int[] policies, long trials, Recorder recorder, Action<long> progress)
    : AgentRunner(
        plan,
        policies,
        policy => plan.Policies[policy].Create(plan.Setting),
        BatchSize(plan, trials),
        recorder,
        progress,
        SimulatedWorkPerReport)
{
    private const int MaxBatchSize = 8;

    // With more arms than this, one trial has enough independent work of its own.
    private const int MaxArmsToBatch = 16;

    // Each trial holds its own rewards that are on their way, so trials that hold more are played one at a time.
    private const int MaxLateRewardsToBatch = 20_000;

    // If this short method were inlined, its caller would run out of inlining budget before it reached the beliefs.
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected override void Play(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            AdvanceEnvironments();
            PlayPolicies();
        }
    }

    private static int BatchSize(EnvironmentPlan plan, long trials) =>
        plan.Model.StepCost <= MaxArmsToBatch && LateRewards.Capacity(plan) <= MaxLateRewardsToBatch
            ? (int)Math.Min(MaxBatchSize, trials)
            : 1;
}
