using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class ModulatedTests
{
    private const int Draws = 20_000;

    [Fact]
    public void The_filter_is_Bayes_rule_and_then_a_mix_with_the_prior()
    {
        var belief = Modulated(new Prior { Values = [0.2, 0.8], Weights = [3, 1] }, redraw: 0.5).CreateBelief();
        belief.Observe(0, 1);
        Assert.Equal(0.2 + (0.6 * 4 / 7), belief.Mean(0), 1e-12);
        belief.Advance(2);
        Assert.Equal(0.2 + (0.6 * ((0.25 * 4 / 7) + (0.75 * 0.25))), belief.Mean(0), 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void A_Beta_prior_gives_the_conjugate_moments_and_tail(double redraw)
    {
        var belief = Modulated(new Prior { Beta = [2, 0.5] }, redraw).CreateBelief();
        var rng = new Rng(1);
        var draw = new double[1];
        Array.ForEach([1, 0, 0, 1, 0], reward => belief.Observe(0, reward));
        Assert.Equal(4 / 7.5, belief.Mean(0), 1e-10);
        Assert.Equal(4 * 3.5 / (7.5 * 7.5 * 8.5), belief.Variance(0), 1e-10);
        Check.Near(MathNet.Numerics.SpecialFunctions.BetaRegularized(4, 3.5, 0.6), Estimate.Of(Draws, () =>
        {
            belief.Draw(rng, draw);
            return draw[0] < 0.6 ? 1 : 0;
        }));
    }

    [Theory]
    [InlineData(new[] { 0.0, 1 }, 0.2, null)]
    [InlineData(new[] { 0.3, 0.7 }, 0.1, null)]
    [InlineData(new[] { 0.3, 0.7 }, 0.1, 2)]
    [InlineData(new[] { 0.45, 0.55 }, 0.005, null)]
    [InlineData(new[] { 0.1, 0.5, 0.6 }, 0.03, null)]
    [InlineData(new[] { 0.1, 0.5, 0.6 }, 0, 60)]
    public void Pooled_draws_have_the_distribution_of_the_papers_algorithm(double[] values, double redraw, int? lookahead)
    {
        var belief = Modulated(new Prior { Values = values }, redraw).CreateBelief(new Future(lookahead));
        belief.Observe(0, 1);
        belief.Advance();
        var present = Array.ConvertAll(values, value => ((1 - redraw) * value / values.Sum()) + (redraw / values.Length));

        var rng = new Rng(1);
        var random = new Random(1);
        var draw = new double[1];
        var naive = Enumerable.Range(0, Draws)
            .Select(_ => NaiveDraw(values, present, redraw, lookahead ?? (int)(6 / redraw), random))
            .ToList();
        var pooled = naive.ConvertAll(_ =>
        {
            belief.DrawDurable(rng, draw);
            return draw[0];
        });

        var mean = belief.Mean(0);
        Check.Near(mean, Estimate.Of(pooled));
        Func<double, double>[] moments = [x => Math.Pow(x - mean, 2), x => Math.Pow(x - mean, 3), x => Math.Abs(x - mean)];
        foreach (var moment in moments)
        {
            var expected = Estimate.Of(naive.Select(moment));
            Check.Near(expected.Mean, Estimate.Of(pooled.Select(moment)), expected.Se);
        }

        Check.Near(belief.DurableVariance(0), Estimate.Of(naive.Select(x => Math.Pow(x - mean, 2))));
    }

    [Theory]
    [InlineData("{ values: [0.2, 0.8] }", 0.1)]
    [InlineData("{ values: [0.01, 0.02, 0.5, 0.9] }", 0.01)]
    [InlineData("{ beta: [1, 1] }", 0.9)]
    [InlineData("{ beta: [1, 1] }", 0.1)]
    [InlineData("{ beta: [2, 50] }", 0.01)]
    [InlineData("{ beta: [1, 1] }", 0.005)]
    public void The_durable_variance_is_within_7_percent_of_that_over_all_the_pooled_futures(string prior, double redraw)
    {
        var model = (ModulatedModel)Model($"{{ model: modulated, arms: {{ prior: {prior}, redraw: {redraw} }} }}");
        var arm = model.ArmParameters(default)[0];
        var filter = arm.CreateFilter();
        var belief = new double[filter.StateSize];
        var rng = new Rng(1);
        foreach (var plays in (int[])[0, 1, 5, 30, 300])
        {
            var truth = arm.Draw(rng);
            for (var play = 0; play < plays; play++)
            {
                filter.Update(rng.NextBernoulli(truth));
                filter.Drift(1);
            }

            filter.Save(belief);
            var mean = filter.Mean;
            var variance = belief.Index().Sum(value => value.Item * Enumerable.Range(0, arm.Pool.Size)
                .Average(message => Math.Pow(arm.Pool.Mean(belief, value.Index, message) - mean, 2)));
            Assert.Equal(variance, filter.DurableVariance, 0.07 * variance);
        }
    }

    // The next step's reward shows θ′, and later ones add nothing. So the variance is Cov(θ, θ′)² / Var θ′.
    [Theory]
    [InlineData(0.5, 0.1)]
    [InlineData(0.01, 0.5)]
    [InlineData(0.3, 0.99)]
    public void A_coin_with_two_heads_or_two_tails_has_the_durable_variance_of_its_closed_form(double heads, double redraw)
    {
        var belief = Modulated(new Prior { Values = [0, 1], Weights = [1 - heads, heads] }, redraw).CreateBelief();
        belief.Observe(0, 1);
        belief.Advance();

        var next = ((1 - redraw) * belief.Mean(0)) + (redraw * heads);
        var expected = Math.Pow((1 - redraw) * belief.Variance(0), 2) / (next * (1 - next));
        Assert.Equal(expected, belief.DurableVariance(0), expected / 100);
    }

    // Here the belief is one number, and its distribution at each step can be followed exactly. Ties are part of the answer.
    [Fact]
    public void The_lower_bound_instance_earns_what_its_Markov_chain_says()
    {
        var beliefs = new Dictionary<double, double> { [0.5] = 1 };
        var reward = 0.0;
        for (var step = 0; step < 40; step++)
        {
            var moves = beliefs.SelectMany(state =>
            {
                var b = state.Key;
                var nextIsOne = 0.25 + (state.Key / 2);
                double Wins(double draw) => (1 + Math.Sign(draw - 0.5)) / 2.0;
                var plays = (nextIsOne * Wins(0.75 * b / nextIsOne)) + ((1 - nextIsOne) * Wins(0.25 * b / (1 - nextIsOne)));
                reward += state.Value * ((plays * b) + ((1 - plays) / 2)) / 40;
                return new[]
                {
                    (0.75, state.Value * plays * b),
                    (0.25, state.Value * plays * (1 - b)),
                    (nextIsOne, state.Value * (1 - plays)),
                };
            });
            beliefs = moves.AggregateBy(move => move.Item1, 0.0, (sum, move) => sum + move.Item2).ToDictionary();
        }

        var model = Model(
            "{ model: modulated, arms: [{ prior: { values: [0, 1] }, redraw: 0.5 }, { prior: { values: [0, 1] }, redraw: 1 }] }");
        var cell = Experiment(model, 40, 200_000, new PredictiveSampling()).Run().Cells[0];
        Check.Near(reward, cell.Reward);
        Check.Near(0.625 - reward, cell.Regret!.Foresight);
    }

    [Theory]
    [InlineData("{ prior: { beta: [1, 1] }, redraw: 1, count: 2 }", 1.0 / 6)]
    [InlineData("{ prior: { beta: [1, 1] }, redraw: 0, count: 2 }", 0)]
    [InlineData("{ prior: { values: [0, 1] }, redraw: 1, count: 3 }", 0.375)]
    public void The_foresight_gap_has_its_closed_forms(string arms, double gap) =>
        Assert.Equal(gap, Model($"{{ model: modulated, arms: {arms} }}").ForesightGap()!.Value.Mean, 1e-6);

    [Fact]
    public void The_environment_redraws_at_its_rate_from_the_true_distribution()
    {
        var environment = Modulated(new Prior { Beta = [2, 1] }, redraw: 0.2).CreateEnvironment();
        var rng = new Rng(1);
        environment.Start(rng);
        var path = Enumerable.Range(0, 200_000).Select(_ =>
        {
            environment.Advance(rng);
            return environment.Means[0];
        }).ToList();
        Check.Near(0.2, Estimate.Of(path.Zip(path.Skip(1), (before, after) => before == after ? 0.0 : 1)));
        Check.Near(2.0 / 3, Estimate.Of(path.Distinct()));
    }

    [Fact]
    public void A_reward_that_the_prior_rules_out_leaves_a_usable_belief()
    {
        var belief = Modulated(new Prior { Values = [0, 1] }, redraw: 0).CreateBelief();
        Array.ForEach([1, 0, 0.5, 0], reward => belief.Observe(0, reward));
        Assert.Equal(0, belief.Mean(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => belief.Observe(0, 2));
    }

    // Algorithm 1: draw a future from the belief, and return the mean of θ given the belief and that future.
    private static double NaiveDraw(double[] values, double[] belief, double redraw, int steps, Random random)
    {
        var left = random.NextDouble();
        var state = 0;
        var future = new bool[steps];
        while (state < values.Length - 1 && left > belief[state])
        {
            left -= belief[state];
            state++;
        }
        for (var step = 0; step < steps; step++)
        {
            state = random.NextDouble() < redraw ? random.Next(values.Length) : state;
            future[step] = random.NextDouble() < values[state];
        }

        var message = Array.ConvertAll(values, _ => 1.0);
        for (var step = steps - 1; step >= 0; step--)
        {
            for (var j = 0; j < values.Length; j++)
                message[j] *= future[step] ? values[j] : 1 - values[j];
            var average = message.Average();
            for (var j = 0; j < values.Length; j++)
                message[j] = ((1 - redraw) * message[j] / average) + redraw;
        }

        return values.Select((value, j) => belief[j] * message[j] * value).Sum()
            / values.Select((_, j) => belief[j] * message[j]).Sum();
    }
}
