using PsOrleans.Contracts;
using PsOrleans.Grains;
using PsOrleans.Silo;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class ShardTrackerTests
{
    [Fact]
    public async Task Shards_in_any_order_with_repeats_and_a_restart_after_each_merge_to_the_same_bits()
    {
        var plan = new Plan(Experiment(Durability, 500, 8000, new Greedy()));
        var tallies = Enumerable.Range(0, plan.Environments[0].ShardCount)
            .Select(shard => Simulator.Run(plan.Environments[0], shard, _ => { }))
            .ToList();
        var order = Enumerable.Range(0, tallies.Count).ToArray();
        new Random(1).Shuffle(order);
        Assert.InRange(order.Length, 5, 20);

        using var folder = new Folder();
        using var database = new SqliteDatabase(folder["work.db"]);
        var store = new ExperimentStore(database);
        await store.Add("key", "name", "{}");
        var ownership = (await store.TakeOwnership("key", new RunStart(null)))!;
        async Task<ShardTracker> Restart() => new(plan, await store.ReadWork("key"));
        foreach (var (done, shard) in order.Index())
        {
            var tracker = await Restart();
            Assert.Equal(order[done..].Min(), tracker.Take()!.Value.Index);
            Assert.True(tracker.Add(new ShardId(0, shard), tallies[shard]));
            Assert.False(tracker.Add(new ShardId(0, order[0]), tallies[order[0]]));
            await store.Save(ownership.Attempt, ownership.Status, tracker.TakeUnsaved());
        }

        var finished = await Restart();
        Assert.Equal((true, null, plan.Steps), (finished.IsComplete, finished.Take(), finished.ResumedSteps));
        Assert.Equal(CellsOf(plan.Experiment.Run()), CellsOf(plan.Summarize([finished.Environments[0].Merged!])));
    }
}
