using PsOrleans.Reports;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>The bodies that <c>fit</c> writes, sent to a server whose clock stands years after the files' dates.</summary>
public class AgentFromFileTests(Served served) : IClassFixture<Served>
{
    private static readonly Campaign Steady = new(3, 20, 20_000, (arm, _) => arm == 1 ? 0.03 : 0.02);

    private static readonly Campaign Overtaken = new(2, 40, 20_000, (arm, day) => arm == 0 ? 0.02 : day < 30 ? 0.01 : 0.03);

    private static readonly Campaign Weekends =
        new(2, 28, 20_000, (arm, day) => Campaign.Week(day) * (arm == 0 ? 0.02 : 0.024)) { Split = Campaign.FirstAtWeekends };

    private static readonly Dictionary<string, Func<RewardHistory>> Files = new()
    {
        ["totals"] = () => Steady.Totals(seed: 1),
        ["totals of one period"] = () => (Steady with { Days = 1, Visitors = 100_000 }).Totals(seed: 1) with { Dates = default },
        ["totals in the future"] = () => Dated(Steady.Totals(seed: 1), start: 4e9, Campaign.Day),
        ["totals before 1970"] = () => Dated(Steady.Totals(seed: 1), start: -3e8, Campaign.Day),
        ["billions"] = () =>
            (Steady with { Days = 3, Visitors = 2_000_000_000, Split = (arm, _) => 1 + (8 * arm) }).Totals(seed: 1),
        ["too many totals for a request"] = () => (Steady with { Arms = 26, Days = 400 }).Totals(seed: 1),
        ["revenue"] = () => (Steady with { AmountSpread = 1 }).Totals(seed: 1),
        ["a change"] = () => Overtaken.Totals(seed: 1),
        ["a change, with no dates"] = () => (Overtaken with { Visitors = 2000 }).Log(seed: 1),
        ["a change, in a table"] = () => Dated(Overtaken.Table(seed: 1), Campaign.Start, Campaign.Day),
        ["a shared cycle"] = () => Weekends.Totals(seed: 1),
        ["a shared cycle, with no dates"] = () => Weekends.Totals(seed: 1) with { Dates = default },
    };

    public static TheoryData<string> Kinds => [.. Files.Keys];

    [Theory, MemberData(nameof(Kinds))]
    public async Task The_agent_has_the_files_leader(string kind)
    {
        var analysis = Files[kind]().Analyse();
        var state = await Start(analysis);

        var means = state.Arms("mean");
        Assert.Equal("B", analysis.Comparison.Leader);
        Assert.True(means[1] == means.Max(), state.Text);
    }

    [Fact]
    public async Task A_half_life_in_rows_becomes_one_in_time()
    {
        var environment = Make.Ar1(Make.Arm(0.9, noise: 0.5), Make.Arm(1)).CreateEnvironment();
        var rng = new Rng(1);
        environment.Start(rng);
        var rewards = Enumerable.Range(0, 6000).SelectMany(_ =>
        {
            environment.Advance(rng);
            return new[] { environment.Reward(0, rng), environment.Reward(1, rng) };
        });
        var history = Dated(new RewardHistory(new RewardTable(["a", "b"], rewards.ToArray())), Campaign.Start, apart: 600);
        var state = await Start(history.Analyse());

        var fit = DriftFit.Of(history.Analyse().Comparison.Totals)[0];
        Assert.Equal(600 * fit.HalfLife!.Estimate, (double)state.Json["arms"]![0]!["halfLifeSeconds"]!, 1.0);
        Assert.Equal("12000", state["observations"]);
    }

    [Fact]
    public void The_bodies_keep_to_the_servers_own_limits() => Assert.Equal(
        (ServingLimits.Arms, ServingLimits.RequestItems, ServingLimits.RequestBytes),
        (AgentBodies.MaxArms, ObservationsBody.MaxItems, ObservationsBody.MaxBytes));

    private static RewardHistory Dated(RewardHistory history, double start, double apart) => history with
    {
        Dates = Enumerable.Range(0, history.Steps).Select(step => start + (step * apart)).ToArray(),
        SecondsPerStep = apart,
    };

    private async Task<Answer> Start(FileAnalysis analysis)
    {
        var bodies = new AgentBodies(analysis, DriftFit.Of(analysis.Comparison.Totals), served.Clock.GetUtcNow());
        var agent = $"{Guid.NewGuid()}";
        Assert.Equal(agent, (await served.Api.Put(agent, bodies.Agent().ToJsonString()))["name"]);
        Assert.Equal("accepted", (await served.Api.Post($"{agent}/observations", bodies.Observations()))["status"]);
        Assert.Equal("duplicate", (await served.Api.Post($"{agent}/observations", bodies.Observations()))["status"]);
        return await served.Api.Get(agent);
    }
}
