using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class JobQueueTests
{
    private readonly JobQueue _queue = new(maxJobs: 4, mayShare: _ => true);

    [Fact]
    public void Tenants_take_turns_within_a_group()
    {
        Add(tenant: 1, size: 1, count: 6);
        Add(tenant: 2, size: 1, count: 2);
        Assert.Equal(["1212", "1111"], TakeAllGroups());
    }

    [Fact]
    public void A_small_job_that_comes_during_a_large_one_goes_next_and_alone()
    {
        Add(tenant: 1, JobSize.Large, count: 3);
        Assert.Single(_queue.TakeGroup());
        Add(tenant: 2, size: 1, count: 1);
        Assert.Equal(["2", "1", "1"], TakeAllGroups());
    }

    [Fact]
    public void Small_jobs_do_not_starve_a_large_one()
    {
        Add(tenant: 1, size: 1, count: 8);
        Add(tenant: 2, 10 * JobSize.Large, count: 2);
        Assert.Equal(["1111", "2", "1111", "2"], TakeAllGroups());
    }

    private void Add(long tenant, int size, int count)
    {
        for (var job = 0; job < count; job++)
            _queue.Add(new DatabaseJob<bool>(_ => true) { Tenant = tenant, Size = size });
    }

    // Each group as the tenants of its jobs.
    private List<string> TakeAllGroups()
    {
        List<string> groups = [];
        while (!_queue.IsEmpty)
            groups.Add(string.Concat(_queue.TakeGroup().Select(job => job.Tenant)));
        return groups;
    }
}
