using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace PsOrleans.Serving;

/// <summary>What one tenant uses of a silo's processors and memory.</summary>
internal sealed class TenantShare
{
    // So many agents of a tenant may be loading at once, of those that are slow to load.
    private const int MaxSlowLoads = 2;

    // Work is slow by what it takes beyond this, for each request. A tenant may keep the thread pool busy with slow work for
    // this share of the time, and for this long at a stretch. It gets back to the pool soon after it stops.
    private const double SlowWorkShare = 0.25;
    private static readonly TimeSpan QuickRequest = TimeSpan.FromMicroseconds(200);
    private static readonly TimeSpan MaxSlowWork = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan MaxSlowWorkRemembered = 2 * MaxSlowWork;

    private readonly Lock _lock = new();
    private readonly TaskScheduler _scheduler;
    private TimeSpan _slowWork;
    private long _slowWorkAt;
    private long _busyTicks;

    public TenantShare(WorkThreads threads) =>
        _scheduler = threads.NewScheduler(elapsed => Interlocked.Add(ref _busyTicks, elapsed.Ticks));

    /// <summary>Null for the agents of live trials, and until one of the tenant's agents has been loaded.</summary>
    public string? Name { get; set; }

    /// <summary>The time that its agents have worked, on the thread pool and off it.</summary>
    public TimeSpan BusyTime => TimeSpan.FromTicks(Interlocked.Read(ref _busyTicks));

    /// <summary>Its residents, and their bytes. <see cref="MemoryBudget"/> keeps both, under its lock.</summary>
    public HashSet<Resident> Residents { get; } = [];

    public long Bytes { get; set; }

    public SemaphoreSlim SlowLoads { get; } = new(MaxSlowLoads);

    /// <summary>Lets it read one page of a log at a time, which leaves the database's other readers to decisions.</summary>
    public SemaphoreSlim LogPages { get; } = new(1);

    /// <summary>Whether it has lately done so much slow work that even work which looks quick must leave the pool.</summary>
    private bool IsOverBudget => _slowWork > MaxSlowWork && SlowWorkLeft() > MaxSlowWork;

    /// <summary>
    /// Awaiting this moves the rest of the calling method, with all that it calls, to the tenant's <see cref="WorkThreads"/>.
    /// Its own caller goes on where it was.
    /// </summary>
    public Move LeavePool() => new(_scheduler);

    /// <summary>The same if the work is known to be slow, or the tenant's other work has been.</summary>
    public Move LeavePoolIf(bool isSlow) => new(isSlow || IsOverBudget ? _scheduler : null);

    /// <summary>
    /// Counts work for so many requests, which began at a <see cref="Stopwatch"/> timestamp and has just ended.
    /// </summary>
    public void CountWork(long start, int requests = 1)
    {
        var elapsed = Stopwatch.GetElapsedTime(start);
        if (TaskScheduler.Current != _scheduler)
            Interlocked.Add(ref _busyTicks, elapsed.Ticks);
        var excess = elapsed - (requests * QuickRequest);
        if (excess <= TimeSpan.Zero)
            return;

        lock (_lock)
        {
            _slowWork = TimeSpan.FromTicks(Math.Min((SlowWorkLeft() + excess).Ticks, MaxSlowWorkRemembered.Ticks));
            _slowWorkAt = Stopwatch.GetTimestamp();
        }
    }

    private TimeSpan SlowWorkLeft()
    {
        var left = _slowWork - (SlowWorkShare * Stopwatch.GetElapsedTime(_slowWorkAt));
        return left > TimeSpan.Zero ? left : TimeSpan.Zero;
    }

    /// <param name="scheduler">Where to go on, or null to stay.</param>
    public readonly struct Move(TaskScheduler? scheduler) : INotifyCompletion
    {
        public bool IsCompleted => scheduler is null || TaskScheduler.Current == scheduler;

        public Move GetAwaiter() => this;

        public void OnCompleted(Action continuation) =>
            Task.Factory.StartNew(continuation, CancellationToken.None, TaskCreationOptions.DenyChildAttach, scheduler!);

        [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "An awaiter needs it.")]
        public void GetResult()
        {
        }
    }
}
