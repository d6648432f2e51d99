using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

/// <summary>
/// Simulated visitors of a served agent with the arms "control" and "trial", of whom only conversions are reported.
/// </summary>
/// <param name="host">The agent.</param>
/// <param name="rate">The control's rate of conversion for the visitor with a number.</param>
/// <param name="relativeLift">By what share the trial's rate is higher.</param>
/// <param name="seed">Seeds the visitors.</param>
internal sealed class ConversionTest(MemoryHost host, Func<int, double> rate, double relativeLift, int seed)
{
    private const int VisitorsPerBatch = 50;
    private const int MillisecondsPerBatch = 1000;

    private readonly Random _random = new(seed);
    private double _summedLift;

    public int Visitors { get; private set; }

    /// <summary>The trial's rate less the control's, averaged over the visitors so far.</summary>
    public double TrueLift => _summedLift / Visitors;

    /// <summary>The true gain of the visitors outside the holdout over the control, for each of them.</summary>
    public double TrueGain => SummedGain / OutsideHoldout;

    private double SummedGain { get; set; }

    private int OutsideHoldout { get; set; }

    /// <summary>A rate with a daily cycle of ±40%, which also doubles in five days.</summary>
    public static Func<int, double> Moving(double start, int visitorsPerDay) => visitor =>
    {
        var days = (double)visitor / visitorsPerDay;
        return start * (1 + (0.4 * Math.Sin(Math.Tau * days))) * (1 + (days / 5));
    };

    public static async Task<ConversionTest> Start(AgentSettings settings, Func<int, double> rate, double relativeLift, int seed)
    {
        var model = new Bandits.AutoModel { Arms = [new() { Name = "control" }, new() { Name = "trial" }] };
        var window = TimeSpan.FromMilliseconds(MillisecondsPerBatch);
        settings = settings with { Control = "control", DefaultReward = 0, RewardWindow = window, Seed = seed };
        var host = await MemoryHost.Create(new AgentDescription(model, settings), new ServedCatalog(Bandits.Catalog.BuiltIn));
        return new ConversionTest(host, rate, relativeLift, seed);
    }

    /// <summary>Sends more visitors, and reads the results once their windows have closed.</summary>
    public async Task<AgentResults> Send(int visitors)
    {
        for (var sent = 0; sent < visitors; sent += VisitorsPerBatch)
        {
            var conversions = await host.Run(Visit);
            await host.Run(batch => RewardHandler.Reward(batch, conversions), RewardHandler.Check(conversions));
            host.Now += MillisecondsPerBatch;
        }

        return await host.Results();
    }

    private Reward[] Visit(RequestBatch batch)
    {
        List<Reward> conversions = [];
        for (var i = 0; i < VisitorsPerBatch; i++)
        {
            var decision = DecisionHandler.Decide(batch, new DecisionRequest());
            var baseRate = rate(Visitors);
            var gain = decision.Arm == "trial" ? relativeLift * baseRate : 0;
            if (_random.NextDouble() < baseRate + gain)
                conversions.Add(new Reward { Decision = decision.Id, Value = 1 });

            Visitors++;
            _summedLift += relativeLift * baseRate;
            SummedGain += gain;
            OutsideHoldout += batch.Entries[^1].Interaction!.Assignment!.IsHoldout ? 0 : 1;
        }

        return [.. conversions];
    }
}
