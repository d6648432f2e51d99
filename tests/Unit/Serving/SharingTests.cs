using System.Diagnostics;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>How tenants share a silo's threads and memory.</summary>
public sealed class SharingTests
{
    [Fact]
    public async Task A_tenant_whose_work_never_ends_takes_only_its_own_threads()
    {
        var threads = new WorkThreads(perTenant: () => 2, total: 3);
        using var release = new ManualResetEventSlim();
        var running = 0;
        var greedy = new TenantShare(threads);
        var stuck = Enumerable.Range(0, 10).Select(_ => On(greedy, () =>
        {
            Interlocked.Increment(ref running);
            release.Wait();
        })).ToList();
        await Check.Eventually(() => Task.FromResult(running == 2));

        var other = new TenantShare(threads);
        for (var job = 0; job < 10; job++)
            await On(other, () => Assert.False(Thread.CurrentThread.IsThreadPoolThread));
        Assert.Equal(2, running);
        release.Set();
        await Task.WhenAll(stuck);
    }

    [Fact]
    public async Task Tenants_take_turns_for_a_thread()
    {
        var threads = new WorkThreads(perTenant: () => 1, total: 1);
        using var release = new ManualResetEventSlim();
        var order = "";
        List<Task> jobs = [On(new TenantShare(threads), release.Wait)];
        foreach (var name in "ab")
        {
            var share = new TenantShare(threads);
            jobs.AddRange(Enumerable.Range(0, 3).Select(_ => On(share, () => order += name)));
        }

        release.Set();
        await Task.WhenAll(jobs);
        Assert.Equal("ababab", order);
    }

    [Fact]
    public void After_slow_work_even_a_tenants_quick_work_leaves_the_pool()
    {
        var shares = new TenantShares();
        shares.Of(1).CountWork(start: Stopwatch.GetTimestamp() + Stopwatch.Frequency);
        Assert.True(shares.Of(1).LeavePoolIf(isSlow: false).IsCompleted);

        // It is forgiven within 40 ms, which a busy machine may put between two statements.
        Assert.Contains(Enumerable.Range(0, 10), _ =>
        {
            shares.Of(1).CountWork(start: Stopwatch.GetTimestamp() - Stopwatch.Frequency);
            return !shares.Of(1).LeavePoolIf(isSlow: false).IsCompleted;
        });
        Assert.True(shares.Of(2).LeavePoolIf(isSlow: false).IsCompleted);
    }

    // The budget is 400 bytes, and room is made down to 360.
    [Fact]
    public void The_tenant_that_holds_most_loses_its_least_recently_used_and_is_refused_first()
    {
        var shares = new TenantShares();
        var budget = new MemoryBudget(new SmallHeap());
        List<string> left = [];
        Resident Add(long tenant, string name, int bytes)
        {
            var resident = new Resident(shares.Of(tenant), leave: () => left.Add(name));
            budget.Add(resident);
            budget.Resize(resident, bytes);
            return resident;
        }

        Add(1, "small", 50);
        var first = Add(2, "first", 100);
        var second = Add(2, "second", 100);
        Add(2, "third", 100);
        first.MarkUsed();
        Assert.Empty(left);
        Add(2, "fourth", 100);
        Assert.Equal(["second"], left);

        budget.Admit(shares.Of(2));
        Add(2, "fifth", 100);
        Assert.Equal(["second", "third"], left);
        Assert.Equal(Refusal.Unavailable, Assert.Throws<ServingException>(() => budget.Admit(shares.Of(2))).Reason);
        budget.Admit(shares.Of(1));
        budget.Remove(second);
        budget.Admit(shares.Of(2));
    }

    [Fact]
    public void A_list_is_given_up_once_its_caller_has()
    {
        var deadline = new WorkDeadline(items: 2, arrivedAt: Stopwatch.GetTimestamp() - (21 * Stopwatch.Frequency));
        Assert.Equal(Refusal.Unavailable, Assert.Throws<AbandonedException>(deadline.CountItem).Refusal.Reason);
    }

    // A snapshot and ten arms take over 30 kB, and 150 requests take as much of the journal.
    [Fact]
    public async Task A_quiet_agent_seldom_stores_a_snapshot_and_keeps_its_chart_without_one()
    {
        var host = await MemoryHost.Create(Agents.Describe("{ arms: [{ count: 10 }], seed: 1 }"), Agents.Catalog);
        var random = new Random(1);
        for (var visit = 1; visit <= 750; visit++)
        {
            host.Now += 10_000;
            await host.Reward((await host.Decide()).Id, random.Next(2));
            await host.Maintain();
            if (visit != 50)
                continue;

            Assert.Equal(0, host.Snapshots);
            host.Restart();
            Assert.InRange((await host.Run(AgentViews.History)).Samples.Length, 10, 50);
        }

        Assert.InRange(host.Snapshots, 1, 1500 / 150);
    }

    private static async Task On(TenantShare share, Action work)
    {
        await share.LeavePool();
        work();
    }

    private sealed class SmallHeap : Heap
    {
        public override long Limit => 1000;
    }
}
