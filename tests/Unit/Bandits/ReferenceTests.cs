using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

/// <summary>Rewards that an independent implementation measured, with their standard errors.</summary>
public class ReferenceTests
{
    private const string Change =
        "{ model: piecewise, segments: [{ steps: 1000, means: [0.9, 0.6, 0.3] }, { steps: 1000, means: [0.2, 0.6, 0.5] }] }";
    private const string Coin = "{ model: modulated, arms: [{ prior: 0.9 }, { prior: { values: [0, 1] }, redraw: 0.01 }] }";
    private const string Uniform =
        "{ model: modulated, arms: [{ prior: { beta: [1, 1] }, redraw: 0.9 }, { prior: { beta: [1, 1] }, redraw: 0.1 }] }";
    private const string Clipped =
        "{ model: ar1, clip: [0, 1], arms: { mean: 0.5, gamma: 0.85, sd: 0.15, noise: 0.1, count: 2 } }";
    private const string Logistic = """
        { model: logistic, weights: [{ gamma: 0.1, sd: 1 }, { gamma: 0.9, sd: 1 }, { gamma: 0.9, sd: 1 }],
          arms: [{ features: [0.9, 0.1, 0] }, { features: [0, 0.9, 0.1] }, { features: [0.1, 0, 0.9] }] }
        """;

    [Theory]
    [InlineData(Change, 2000, "naive-ts", 0.58418, 0.00052)]
    [InlineData(Change, 2000, "{ kind: d-ts, discount: 0.98 }", 0.69465, 0.00028)]
    [InlineData(Change, 2000, "{ kind: sw-ts, window: 100 }", 0.70576, 0.00028)]
    [InlineData(Change, 2000, "{ kind: d-ucb, discount: 0.98 }", 0.61737, 0.00025)]
    [InlineData(Change, 2000, "{ kind: sw-ucb, window: 100 }", 0.68583, 0.00027)]
    [InlineData(Coin, 500, "ps", 0.92213, 0.00074)]
    [InlineData(Uniform, 500, "ps", 0.55028, 0.00089)]
    [InlineData(Uniform, 500, "ts", 0.52956, 0.00083)]
    [InlineData(Uniform, 500, "greedy", 0.54198, 0.00073)]
    [InlineData(Logistic, 1000, "ps", 0.52597, 0.00034)]
    [InlineData(Logistic, 1000, "{ kind: ps, lookahead: 1 }", 0.53072, 0.00035)]
    [InlineData(Logistic, 1000, "ts", 0.51527, 0.00031)]
    [InlineData(Clipped, 2000, "ps", 0.54090, 0.00017)]
    [InlineData(Clipped, 2000, "naive-ts", 0.50344, 0.00021)]
    [InlineData(Clipped, 2000, "rexp3", 0.50219, 0.00020)]
    public void The_reward_agrees(string model, int horizon, string policy, double reward, double se) =>
        Check.Near(reward, Experiment(Model(model), horizon, 1000, Policy(policy)).RunForReward().Cells[0].Reward, se);
}
