using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>An agent or an arm in memory. It can leave at any time, since all that it knows follows from the database.</summary>
/// <param name="share">Its tenant's.</param>
/// <param name="leave">Asks it to leave. Any thread may call it.</param>
/// <param name="tick">Lets it do what is due. Any thread may call it.</param>
internal sealed class Resident(TenantShare share, Action leave, Action? tick = null)
{
    public TenantShare Share => share;

    /// <summary>An estimate of the memory that it holds, which <see cref="MemoryBudget.Resize"/> sets.</summary>
    public long Bytes { get; set; }

    /// <summary>A <see cref="Stopwatch"/> timestamp.</summary>
    public long UsedAt { get; private set; } = Stopwatch.GetTimestamp();

    /// <summary>Whether it has had a request since its last tick, or has work to do with none.</summary>
    public bool WantsTick { get; set; }

    public bool IsLeaving { get; private set; }

    public void MarkUsed()
    {
        UsedAt = Stopwatch.GetTimestamp();
        WantsTick = true;
    }

    public void Tick()
    {
        WantsTick = false;
        tick?.Invoke();
    }

    public void Leave()
    {
        IsLeaving = true;
        leave();
    }
}
