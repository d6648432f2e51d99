using Microsoft.Extensions.Logging.Abstractions;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>Fencing, failed commits and formats.</summary>
public abstract class JournalTests(Served served)
{
    private Api Api => served.Api;

    [Fact]
    public async Task A_stale_activation_can_neither_write_nor_close_a_window()
    {
        var agent = await Api.Create(Agents.Yaml("ar1", "defaultReward: 0"));
        var decision = await Api.Decide(agent);
        async Task<AgentSession> Another() =>
            await new SessionOwner(await served.KeyOf(agent), served.Service<AgentServices>(), NullLogger.Instance)
                .LoadAndGet();
        static async Task Decide(AgentSession session)
        {
            var batch = await session.BeginBatch([]);
            DecisionHandler.Decide(batch, new DecisionRequest());
            await session.Commit(batch);
        }

        var writer = await Another();
        var closer = await Another();
        await Api.Reward(agent, decision.Id, 7);
        await Assert.ThrowsAsync<ServingException>(() => Decide(writer));
        closer.Agent.Advance(long.MaxValue);
        await Assert.ThrowsAsync<ServingException>(closer.Checkpoint);

        // The other way round, the grain learns that it is the stale one, and starts again.
        await Decide(await Another());
        (await Api.Post($"{agent}/decisions")).IsProblem(503);
        Assert.Equal(("2", "1"), ((await Api.Get(agent))["decisions"], (await Api.Get(agent))["rewards"]));
    }

    [Fact]
    public async Task An_agents_description_can_be_put_back_and_then_stores_nothing()
    {
        var agent = await Api.Create("{ arms: [a, b], goal: minimize, minProbability: 0.1, defaultReward: 0 }");
        var description = await Api.Get($"{agent}/description");
        Assert.Equal(
            ("minimize", "0.1", "0"), (description["goal"], description["minProbability"], description["defaultReward"]));
        Assert.Equal(200, (await Api.Put(agent, description.Text)).Status);
        Assert.Equal(1, await served.Count($"journal WHERE agent = {await served.NumberOf(agent)}"));
    }

    [Theory, InlineData("", 4), InlineData("seed: 7", 2)]
    public async Task A_copy_of_an_agent_shares_only_a_seed_that_was_given(string seed, int pairs)
    {
        var original = await Api.Create($"{{ arms: [a, b], policy: random, {seed} }}");
        var copy = $"{original}-copy";
        await Api.Put(copy, (await Api.Get($"{original}/description")).Text);
        var decisions = (await Api.DecideMany(original, 200)).Zip(await Api.DecideMany(copy, 200));
        Assert.Equal(pairs, decisions.DistinctBy(pair => (pair.First.Arm, pair.Second.Arm)).Count());
    }

    [Fact]
    public async Task A_batch_that_takes_a_decisions_id_is_learnt_once()
    {
        var agent = await Api.Create(Agents.Yaml("ar1"));
        var batch = new { id = (await Api.Decide(agent)).Id, observations = new[] { new { arm = "1", value = 1 } } };
        Assert.Equal("accepted", (await Api.Post($"{agent}/observations", batch))["status"]);
        Assert.Equal("duplicate", (await Api.Post($"{agent}/observations", batch))["status"]);
    }

    [Fact]
    public async Task A_restart_replays_few_changes_of_an_agent_with_many_arms()
    {
        var agent = await Api.Create("{ model: ar1, arms: [{ gamma: 0.9, sd: 1, noise: 1, count: 1000 }] }");
        for (var arm = 1; arm <= 25; arm++)
            Assert.Equal(204, (await Api.Delete($"{agent}/arms/{arm}")).Status);
        await (await served.Grain(agent)).Unload();
        Assert.Equal(1, await served.Count($"snapshots WHERE agent = {await served.NumberOf(agent)} AND position > 15"));
    }

    [Fact]
    public async Task Pruning_goes_on_from_where_it_ended_and_keeps_changes_and_newer_rows()
    {
        var agent = await Api.Create("{ arms: [a] }");
        var journal = served.Service<IJournal>();
        var number = await served.NumberOf(agent);
        await Api.Post($"{agent}/observations", new { observations = Enumerable.Repeat(new { arm = "a", value = 1 }, 2500) });
        await Api.Put($"{agent}/arms/b");
        await Api.Decide(agent);
        var then = served.Clock.GetUtcNow().ToUnixTimeMilliseconds();
        served.Clock.Advance(TimeSpan.FromSeconds(1));
        await Api.Decide(agent);

        // The first pruning leaves both changes, both decisions and 1,000 observations.
        var end = (await journal.Open(await served.KeyOf(agent)))!.Position;
        Assert.Equal((end - 1003, then), await journal.Prune(number, after: 0, through: end - 1003, before: then + 1));
        Assert.Equal(1004, await served.Count($"journal WHERE agent = {number}"));
        Assert.Equal((end - 1, then + 1000), await journal.Prune(number, after: end - 1003, through: end, before: then + 1));
        Assert.Equal([1, end - 2, end], (await journal.Read(number, 0, end, 10)).Select(entry => entry.Position));
    }

    [Fact]
    public async Task Asking_for_an_agent_or_a_tenant_that_does_not_exist_keeps_no_grain()
    {
        var grains = served.Service<IGrainFactory>();
        (await Api.Get("nobody")).IsProblem(404);
        Assert.Null(await grains.GetGrain<ITenantGrain>(999).GetCredential());
        GrainId[] asked = [(await served.Grain("nobody")).GetGrainId(), grains.GetGrain<ITenantGrain>(999).GetGrainId()];
        await Check.Eventually(async () =>
            !(await grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics()).Any(each => asked.Contains(each.GrainId)));
    }

    [Fact]
    public async Task A_failed_commit_is_an_error_and_leaves_no_trace()
    {
        var agent = await Api.Create(Agents.Yaml("ar1"));
        var decision = await Api.Decide(agent);
        var before = (await Api.Get(agent)).Text;
        await served.Database.Write(session => session.Execute("ALTER TABLE agents RENAME COLUMN retention TO hidden"));
        var refused = await Api.Post($"{agent}/rewards", new { decision = decision.Id, value = 1 });
        refused.IsProblem(503);
        Assert.NotNull(refused.Headers.RetryAfter);
        (await Api.Post($"{agent}/decisions")).IsProblem(503);
        (await Api.Get("/readyz")).IsProblem(503, "no writes");
        await served.Database.Write(session => session.Execute("ALTER TABLE agents RENAME COLUMN hidden TO retention"));
        Assert.Equal(before, (await Api.Get(agent)).Text);
        Assert.Equal("accepted", await Api.Reward(agent, decision.Id, 1));
    }

    [Fact]
    public async Task State_of_a_later_format_is_refused_and_left_as_it_is()
    {
        var agent = await Api.Create(Agents.Yaml("ar1"));
        var grain = await served.Grain(agent);
        var number = await served.NumberOf(agent);
        await grain.Checkpoint();
        await served.Database.Write(session =>
            session.Execute("""UPDATE snapshots SET state = '{"format":99}' WHERE agent = @0""", number));
        await grain.Unload();
        (await Api.Post($"{agent}/decisions")).IsProblem(503, "a later version");
        Assert.Equal(1, await served.Count($"journal WHERE agent = {number}"));
    }
}
