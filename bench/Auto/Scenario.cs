using PsOrleans.Bandits;

namespace PsOrleans.Bench;

/// <summary>A bandit of clicks, revenue or latency. An arm's true mean is its probability of success times its amount.</summary>
internal sealed record Scenario(int Arms, int Horizon, Scenario.Curve Probability)
{
    /// <summary>The steps for which the means hold still.</summary>
    public const int SegmentSteps = 500;

    public delegate double Curve(int arm, int step);

    public static string[] Kinds { get; } =
        ["ab-still", "headlines", "catalogue", "cycle-batched", "fatigue", "swaps", "revenue", "latency", "slow-sales", "riser"];

    public Curve Amount { get; init; } = (_, _) => 1;

    public double Spread { get; init; }

    public int Delay { get; init; }

    public int Batch { get; init; } = 1;

    public Goal Goal { get; init; }

    public bool IsStill { get; init; }

    /// <summary>Makes up a scenario of a kind, with its own rates, arms, horizon and delay.</summary>
    public static Scenario Generate(string kind, Rng rng)
    {
        double Between(double low, double high) => low * Math.Pow(high / low, rng.NextDouble());
        int Integer(int low, int high) => (int)Between(low, high + 1);

        // The horizon is set by the successes that it brings, so that every scenario is hard and none is hopeless.
        int Horizon(double rate, double successes) => (int)(successes * Between(0.5, 2) / rate / SegmentSteps + 1) * SegmentSteps;
        double[] Rates(int arms, double rate, double spread) =>
        [
            .. Enumerable.Range(0, arms)
                .Select(arm => Quantile(arm, arms) + (0.2 * rng.NextNormal()))
                .Select(score => rate * Math.Exp(spread * score)),
        ];
        Func<int, double> Cycle(double amplitude, double period)
        {
            var phase = rng.NextDouble();
            return step => 1 + (amplitude * Math.Sin(2 * Math.PI * (phase + (step / period))));
        }

        Scenario Cycling(int arms, double rate, double spread, double successes)
        {
            var rates = Rates(arms, rate, spread);
            var horizon = Horizon(rate, successes);
            var cycle = Cycle(Between(0.2, 0.5), horizon / Between(5, 20));
            return new Scenario(arms, horizon, (arm, step) => rates[arm] * cycle(step));
        }

        switch (kind)
        {
            case "ab-still":
                {
                    var rate = Between(0.02, 0.2);
                    var lift = Between(0.04, 0.12);
                    var horizon = Horizon(rate, 50 / (lift * lift));
                    return new Scenario(2, horizon, (arm, _) => rate * (1 + (arm * lift))) { IsStill = true };
                }

            case "headlines":
                {
                    var rates = Rates(Integer(3, 10), Between(0.005, 0.05), Between(0.15, 0.3));
                    var horizon = Horizon(rates.Average(), 1500);
                    return new Scenario(rates.Length, horizon, (arm, _) => rates[arm]) { IsStill = true };
                }

            case "catalogue":
                return Cycling(Integer(15, 50), Between(0.003, 0.015), Between(0.2, 0.35), successes: 1500);

            case "cycle-batched":
                {
                    var scenario = Cycling(Integer(3, 6), Between(0.015, 0.06), Between(0.08, 0.14), successes: 6000);
                    return scenario with { Batch = (int)(scenario.Horizon / Between(40, 200)) };
                }

            case "slow-sales":
                {
                    var scenario = Cycling(Integer(3, 6), Between(0.003, 0.01), Between(0.1, 0.16), successes: 2400);
                    return scenario with { Delay = (int)(scenario.Horizon / Between(25, 100)) };
                }

            case "fatigue":
                {
                    var rates = Rates(Integer(3, 7), Between(0.01, 0.05), Between(0.12, 0.2));
                    var horizon = Horizon(rates.Average(), 4000);
                    var novelty = rates.Select(rate => rate < rates.Max() ? rates.Max() * Between(0.8, 1.7) - rate : 0).ToArray();
                    var lives = Array.ConvertAll(rates, _ => horizon * Between(0.1, 0.4));
                    return new Scenario(
                        rates.Length, horizon, (arm, step) => rates[arm] + (novelty[arm] * Math.Exp(-step / lives[arm])));
                }

            case "swaps" or "riser":
                {
                    var rates = Rates(Integer(2, 5), Between(0.015, 0.08), Between(0.1, 0.17)).Order().ToArray();
                    var horizon = Horizon(rates.Average(), 12_000);
                    var best = rates.Length - 1;
                    var drops = kind == "swaps" ? horizon * Between(0.2, 0.45) : horizon;
                    var rises = horizon * (kind == "swaps" ? Between(0.55, 0.75) : Between(0.3, 0.65));
                    var riser = rng.Next(Math.Max(1, best - 1));
                    var dropped = rates[0] * Between(0.8, 0.95);
                    var risen = rates[kind == "swaps" ? best - 1 : best] * Between(1.15, 1.4);
                    return new Scenario(rates.Length, horizon, (arm, step) =>
                        arm == best && step >= drops ? dropped : arm == riser && step >= rises ? risen : rates[arm]);
                }

            case "revenue":
                {
                    var means = Rates(Integer(3, 6), 1, Between(0.08, 0.16));
                    var rate = Between(0.015, 0.06);
                    var rates = Array.ConvertAll(means, _ => rate * Between(0.8, 1.25));
                    return new Scenario(rates.Length, Horizon(rate, 6000), (arm, _) => rates[arm])
                    {
                        Amount = (arm, _) => means[arm] / rates[arm],
                        Spread = Between(0.7, 1.3),
                    };
                }

            default:
                {
                    var means = Rates(Integer(3, 6), 100, Between(0.12, 0.3)).Order().ToArray();
                    var horizon = Horizon(1, 20_000);
                    var cycle = Cycle(Between(0.08, 0.25), horizon / Between(2, 6));
                    var outages = Enumerable.Range(0, 3)
                        .Select(index => (
                            Arm: index == 0 ? rng.Next(means.Length) : 0,
                            Start: horizon * rng.NextDouble(),
                            Length: horizon * Between(0.02, 0.1),
                            Factor: Between(3, 10)))
                        .ToArray();
                    return new Scenario(means.Length, horizon, (_, _) => 1)
                    {
                        Amount = (arm, step) => means[arm] * cycle(step) * outages.Max(outage =>
                            outage.Arm == arm && step >= outage.Start && step < outage.Start + outage.Length ? outage.Factor : 1),
                        Spread = Between(0.3, 0.7),
                        Goal = Goal.Minimize,
                    };
                }
        }
    }

    /// <summary>Evenly spaced quantiles of the standard normal distribution.</summary>
    private static double Quantile(int index, int count) =>
        MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, (index + 0.5) / count);
}
