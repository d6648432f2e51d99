namespace PsOrleans.Silo;

/// <summary>
/// Jobs that wait for the database, to be taken in groups. Tenants take turns, and each tenant's jobs keep their order.
/// </summary>
/// <param name="maxJobs">The most jobs in a group.</param>
/// <param name="mayShare">Whether a job may be in a group with others.</param>
internal sealed class JobQueue(int maxJobs, Func<DatabaseJob, bool> mayShare)
{
    // The most that a group, and a small group, may have of JobSize. A larger job is a group by itself.
    private const int MaxGroupSize = 3 * JobSize.Large / 2;
    private const int MaxSmallGroupSize = JobSize.Large / 4;

    private readonly Dictionary<long, Queue<DatabaseJob>> _byTenant = [];
    private readonly List<Queue<DatabaseJob>> _turns = [];
    private bool _wasLarge;

    public bool IsEmpty => _turns.Count == 0;

    public int CountOf(long tenant) => _byTenant.GetValueOrDefault(tenant)?.Count ?? 0;

    public void Add(DatabaseJob job)
    {
        if (!_byTenant.TryGetValue(job.Tenant, out var jobs))
        {
            jobs = [];
            _byTenant[job.Tenant] = jobs;
            _turns.Add(jobs);
        }

        jobs.Enqueue(job);
    }

    public DatabaseJob[] TakeGroup()
    {
        // Other tenants' small jobs that have waited for one large group do not also wait for the next.
        var group = _wasLarge && _turns.Count > 1 ? Take(MaxSmallGroupSize, mustFit: true) : [];
        if (group.Count == 0)
            group = Take(MaxGroupSize, mustFit: false);
        _wasLarge = group.Sum(job => job.Size) > MaxSmallGroupSize;
        return [.. group];
    }

    public DatabaseJob[] TakeAll()
    {
        DatabaseJob[] all = [.. _turns.SelectMany(jobs => jobs)];
        _turns.Clear();
        _byTenant.Clear();
        return all;
    }

    // A tenant whose next job does not fit keeps its place. One whose job is taken goes to the back.
    private List<DatabaseJob> Take(int room, bool mustFit)
    {
        List<DatabaseJob> group = [];
        var turn = 0;
        while (turn < _turns.Count && group.Count < maxJobs)
        {
            var job = _turns[turn].Peek();
            var fits = group is [] ? !mustFit || job.Size <= room : job.Size <= room && mayShare(job) && mayShare(group[0]);
            if (!fits)
            {
                turn++;
                continue;
            }

            group.Add(job);
            room -= job.Size;
            EndTurn(turn);
        }

        return group;
    }

    private void EndTurn(int turn)
    {
        var jobs = _turns[turn];
        var taken = jobs.Dequeue();
        _turns.RemoveAt(turn);
        if (jobs.Count > 0)
            _turns.Add(jobs);
        else
            _byTenant.Remove(taken.Tenant);
    }
}
