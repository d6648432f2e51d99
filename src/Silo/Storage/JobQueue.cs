namespace PsOrleans.Silo;

/// <summary>Jobs that wait for the database. Tenants take turns, and each tenant's jobs keep their order.</summary>
internal sealed class JobQueue
{
    private readonly Dictionary<long, Queue<DatabaseJob>> _byTenant = [];
    private readonly Queue<Queue<DatabaseJob>> _turns = [];

    public int Count { get; private set; }

    /// <summary>The job that <see cref="Dequeue"/> would give, if there is one.</summary>
    public DatabaseJob? Next => _turns.TryPeek(out var jobs) ? jobs.Peek() : null;

    public int CountOf(long tenant) => _byTenant.GetValueOrDefault(tenant)?.Count ?? 0;

    public void Enqueue(DatabaseJob job)
    {
        if (!_byTenant.TryGetValue(job.Tenant, out var jobs))
        {
            jobs = [];
            _byTenant[job.Tenant] = jobs;
            _turns.Enqueue(jobs);
        }

        jobs.Enqueue(job);
        Count++;
    }

    public DatabaseJob Dequeue()
    {
        var jobs = _turns.Dequeue();
        var job = jobs.Dequeue();
        if (jobs.Count > 0)
            _turns.Enqueue(jobs);
        else
            _byTenant.Remove(job.Tenant);
        Count--;
        return job;
    }
}
