using Microsoft.Extensions.Hosting;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

/// <summary>The one timer of all a silo's agents and arms. With a timer each, idle ones would take all its time.</summary>
internal sealed class MemorySweep(TenantShares shares) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var gauges = new TenantGauges(shares);
        using var timer = new PeriodicTimer(MemoryBudget.SweepInterval);
        using var stopping = stoppingToken.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
            shares.Memory.Sweep();
    }
}

internal static class GrainResidents
{
    /// <summary>A resident whose calls go to a grain's own scheduler.</summary>
    public static Resident AsResident(this IGrainBase grain, TenantShare share, Action? tick = null)
    {
        var context = grain.GrainContext;
        return new Resident(
            share,
            leave: () => context.Scheduler.QueueAction(() => grain.DeactivateOnIdle()),
            tick is null ? null : () => context.Scheduler.QueueAction(tick));
    }
}
