namespace PsOrleans.Tests;

/// <summary>Totals as observations.</summary>
public abstract class TotalsTests(Served served)
{
    private const string Coins = "{ model: modulated, arms: [{ prior: { beta: [1, 1] }, redraw: 0, count: 2 }] }";

    private static readonly object[] Period =
    [
        new { arm = "1", count = 4000, sum = 40 },
        new { arm = "2", count = 4000, sum = 120 },
        new { arm = "3", count = 4000, sum = 80 },
    ];

    public static TheoryData<string> Models => [.. Agents.Models.Keys];

    private Api Api => served.Api;

    // With so many open decisions before it, a total goes to the backlog, and settles from the journal.
    [Theory, InlineData(0), InlineData(1100)]
    public async Task Totals_give_the_Beta_posterior_through_restarts(int decisionsAround)
    {
        var agent = await Api.Create(Coins);
        await Api.DecideMany(agent, decisionsAround);
        var observations = new object[] { Period[0], Period[1], new { arm = "1", value = 1 } };
        Assert.Equal("accepted", (await Api.Post($"{agent}/observations", new { id = "past", observations }))["status"]);
        await Api.DecideMany(agent, decisionsAround);
        for (var stage = 0; stage < 3; stage++)
        {
            await (await served.Grain(agent)).Unload();
            var state = await Api.Get(agent);
            Assert.Equal("8001", state["observations"]);
            Assert.Equal([42.0 / 4003, 121.0 / 4002], state.Arms("mean"), (a, b) => Math.Abs(a - b) < 1e-12);
            await (await served.Grain(agent)).Checkpoint();
            served.Clock.Advance(TimeSpan.FromMinutes(6));
        }

        Assert.Equal("duplicate", (await Api.Post($"{agent}/observations", new { id = "past", observations }))["status"]);

        // The first release would take a total for one reward, so it must refuse this agent.
        Assert.StartsWith(
            """{"format":2""", (await served.Service<Serving.IJournal>().Open(await served.KeyOf(agent)))!.Snapshot);
    }

    [Theory, MemberData(nameof(Models))]
    public async Task The_order_within_a_period_does_not_matter(string model)
    {
        async Task<string> After(IEnumerable<object> observations)
        {
            var agent = await Api.Create(Agents.Yaml(model));
            var prior = (await Api.Get(agent))["arms"];
            await Api.Post($"{agent}/observations", new { observations });
            Assert.NotEqual(prior, (await Api.Get(agent))["arms"]);
            return (await Api.Get(agent))["arms"];
        }

        Assert.Equal(await After(Period), await After(Period.Reverse()));
    }

    [Fact]
    public async Task A_total_of_amounts_counts_as_its_rewards_do()
    {
        var agent = await Api.Create("{ model: ar1, clock: wall, arms: [{ gamma: 1, sd: 10, noise: 2 }] }");
        var at = served.Clock.GetUtcNow().AddDays(-1);
        var total = new { arm = "1", count = 4, sum = 20, sumOfSquares = 120, at };
        await Api.Post($"{agent}/observations", new { observations = new[] { total } });

        // Precisions of 1/100 for the prior and 4/2² for the rewards.
        Assert.Equal(5 / 1.01, (await Api.Get(agent)).Arms("mean")[0], 1e-12);
    }

    [Theory, InlineData("decisions"), InlineData("wall")]
    public async Task An_agent_told_nothing_agrees_with_the_Beta_posteriors(string clock)
    {
        var agent = await Api.Create($"{{ arms: [{{ count: 3 }}], clock: {clock} }}");
        await Api.Post($"{agent}/observations", new { observations = Period });
        var state = await Api.Get(agent);
        foreach (var (arm, rate) in new[] { 0.01, 0.03, 0.02 }.Index())
        {
            var binomialSd = Math.Sqrt(rate * (1 - rate) / 4000);
            Assert.Equal(rate, state.Arms("mean")[arm], binomialSd / 2);
            Assert.InRange(state.Arms("sd")[arm], binomialSd / 2, 2 * binomialSd);
        }

        Assert.Equal("2", (await Api.Get($"{agent}/results"))["leader"]);
    }

    [Theory]
    [InlineData("count: 0, sum: 0", "observations[1].count", "from 1")]
    [InlineData("count: 2.5, sum: 1", "observations[1].count", "whole number")]
    [InlineData("count: 10, sum: 11", "observations[1].sum", "sumOfSquares")]
    [InlineData("count: 10, sum: -1", "observations[1].sum", "sumOfSquares")]
    [InlineData("count: 10, sum: 20, sumOfSquares: 39", "observations[1].sumOfSquares", "negative")]
    [InlineData("count: 10", "observations[1]", "'sum'")]
    [InlineData("count: 10, sum: 1, value: 1", "observations[1].value", "either")]
    [InlineData("", "observations[1]", "'value' is missing")]
    public async Task A_total_that_cannot_be_is_refused_and_changes_nothing(string total, string field, string cause)
    {
        var agent = await Api.Create("{ arms: [a] }");
        var before = (await Api.Get(agent)).Text;
        var body = Make.Json($"{{ observations: [{{ arm: a, count: 5, sum: 1 }}, {{ arm: a, {total} }}] }}");
        (await Api.Post($"{agent}/observations", body)).IsProblem(400, field, cause);
        Assert.Equal(before, (await Api.Get(agent)).Text);
    }
}
