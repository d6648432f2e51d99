namespace PsOrleans.Serving;

/// <summary>
/// The threads on which a silo does tenants' long work. On the thread pool it would hold up other tenants, and the probes that
/// keep a silo in its cluster. Every tenant may use the same few at once, and tenants take turns for a free one.
/// </summary>
/// <param name="perTenant">Gives how many one tenant may use at once.</param>
/// <param name="total">How many there may be.</param>
internal sealed class WorkThreads(Func<int> perTenant, int total)
{
    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromSeconds(10);

    // The tenants that have a task waiting, and may use another thread. It is also the lock.
    private readonly Queue<TenantScheduler> _ready = [];
    private int _threads;
    private int _idle;

    /// <param name="ran">Is told how long each task took.</param>
    public TaskScheduler NewScheduler(Action<TimeSpan> ran) => new TenantScheduler(this, ran);

    private void Add(TenantScheduler tenant, Task task)
    {
        lock (_ready)
        {
            tenant.Tasks.Enqueue(task);
            if (MakeReady(tenant))
                FindThread();
        }
    }

    private bool MakeReady(TenantScheduler tenant)
    {
        if (tenant.IsReady || tenant.Tasks.Count == 0 || tenant.Running >= perTenant())
            return false;
        tenant.IsReady = true;
        _ready.Enqueue(tenant);
        return true;
    }

    private void FindThread()
    {
        Monitor.Pulse(_ready);
        if (_idle >= _ready.Count || _threads >= total)
            return;
        _threads++;
        new Thread(Work) { IsBackground = true, Name = "Long work" }.UnsafeStart();
    }

    private void Work()
    {
        TenantScheduler? served = null;
        while (Next(served) is var (tenant, task))
        {
            tenant.Run(task);
            served = tenant;
        }
    }

    private (TenantScheduler Tenant, Task Task)? Next(TenantScheduler? served)
    {
        lock (_ready)
        {
            if (served is not null)
            {
                served.Running--;
                MakeReady(served);
            }

            while (_ready.Count == 0)
            {
                _idle++;
                var wasWoken = Monitor.Wait(_ready, MaxIdleTime);
                _idle--;
                if (wasWoken || _ready.Count > 0)
                    continue;
                _threads--;
                return null;
            }

            var tenant = _ready.Dequeue();
            var task = tenant.Tasks.Dequeue();
            tenant.IsReady = false;
            tenant.Running++;
            MakeReady(tenant);
            if (_ready.Count > 0)
                FindThread();
            return (tenant, task);
        }
    }

    private sealed class TenantScheduler(WorkThreads threads, Action<TimeSpan> ran) : TaskScheduler
    {
        public Queue<Task> Tasks { get; } = [];

        public int Running { get; set; }

        public bool IsReady { get; set; }

        public void Run(Task task)
        {
            var start = TimeProvider.System.GetTimestamp();
            TryExecuteTask(task);
            ran(TimeProvider.System.GetElapsedTime(start));
        }

        protected override void QueueTask(Task task) => threads.Add(this, task);

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
            !taskWasPreviouslyQueued && Current == this && TryExecuteTask(task);

        protected override IEnumerable<Task> GetScheduledTasks() => [];
    }
}
