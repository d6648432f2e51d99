using CsCheck;

namespace PsOrleans.Tests;

public sealed class PropensitiesTests
{
    public static TheoryData<string, string> Pairs =>
    [
        .. from model in Agents.Models.Keys
           from policy in (string[])["ps", "ts", "greedy", "pucb", "pids", "random"]
           select (model, policy),
    ];

    [Fact]
    public void Two_normals_win_as_the_closed_form_says_at_any_scale()
    {
        foreach (var (gap, first, second, scale) in
            Check.Cases(Gen.Select(Gen.Double[-3, 3], Gen.Double[-12, 1], Gen.Double[-1, 1], Gen.Int[-9, 9]), 500))
        {
            double[] sds = [Math.Pow(10, first + scale), Math.Pow(10, second + scale)];
            double[] wins = new double[2];
            NormalArgmax.AddProbabilities([gap * sds[1], 0], sds, [0, 1], wins);
            Assert.Equal(Gaussian.Cdf(gap * sds[1] / double.Hypot(sds[0], sds[1])), wins[0], 1e-5);
            Assert.Equal(1, wins.Sum(), 1e-12);
        }
    }

    [Fact]
    public void Known_values_share_their_ties_and_many_equal_normals_win_alike()
    {
        var wins = new double[4];
        NormalArgmax.AddProbabilities([1, 1, 0, 1], [0, 0, 0, 1], [0, 1, 2, 3], wins);
        Assert.Equal([0.25, 0.25, 0, 0.5], wins, (a, b) => Math.Abs(a - b) < 1e-6);

        // The largest of 999 standard normals passes 3 with the probability 1 − Φ(3)⁹⁹⁹.
        wins = new double[1000];
        NormalArgmax.AddProbabilities(
            [3, .. new double[999]], [0, .. Enumerable.Repeat(1.0, 999)], [.. Enumerable.Range(0, 1000)], wins);
        Assert.Equal(Math.Pow(Gaussian.Cdf(3), 999), wins[0], 1e-4);
        Assert.Single(wins[1..].Distinct());
    }

    [Theory]
    [InlineData(new[] { 1.0, 0, 0 }, 0.1, new[] { 0.8, 0.1, 0.1 })]
    [InlineData(new[] { 0.5, 0.3, 0.2 }, 0.1, new[] { 0.5, 0.3, 0.2 })]
    [InlineData(new[] { 0.79, 0.21, 0 }, 0.2, new[] { 0.6, 0.2, 0.2 })]
    [InlineData(new[] { 1.0, 0 }, 0.5, new[] { 0.5, 0.5 })]
    public void A_floor_lifts_only_the_arms_below_it(double[] probabilities, double floor, double[] expected)
    {
        Propensities.RaiseToFloors(
            probabilities, [.. Enumerable.Range(0, probabilities.Length)], Array.ConvertAll(probabilities, _ => floor));
        Assert.Equal(expected, probabilities, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory, MemberData(nameof(Pairs))]
    public void Probabilities_are_the_shares_of_the_choices_that_the_library_makes(string model, string kind)
    {
        const int Choices = 4000;
        const int Samples = 100;
        var described = Agents.Describe(Agents.Yaml(model, $"policy: {kind}"));
        var agent = described.Settings.Policy.CreateAgent(described.Model with { Goal = Goal.Minimize }, seed: 1);
        var history = Enumerable.Range(0, 9).Select(step => (Arm: step % 3, Reward: (double?)(step % 4 / 2))).ToList();
        history.ForEach(step => agent.Observe(step.Arm, step.Reward!.Value));

        var belief = (ServedBelief)Agents.After(model, history);
        var rng = new Rng(2);
        var probabilities = new double[3];
        var sums = new List<double[]>();
        for (var sample = 0; sample < Samples; sample++)
        {
            Propensities.Compute(
                described.Settings.Policy,
                belief,
                new Turn { Rng = rng, Offered = [0, 1, 2], Step = 10, Goal = Goal.Minimize },
                probabilities);
            Assert.Equal(1, probabilities.Sum(), 1e-12);
            sums.Add([.. probabilities]);
        }

        var chosen = Enumerable.Range(0, Choices).Select(_ => agent.Select()).ToList();
        for (var arm = 0; arm < 3; arm++)
        {
            var probability = Estimate.Of(sums.Select(each => each[arm]));
            Check.Near(
                (double)chosen.Count(each => each == arm) / Choices,
                probability,
                Math.Sqrt(((probability.Mean * (1 - probability.Mean)) + 1e-4) / Choices));
        }
    }
}
