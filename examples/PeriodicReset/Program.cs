// A model of your own, from the paper's concluding remarks. Arm 0 pays a known 0.5. Arm 1 pays exactly its mean, which is
// redrawn from N(0, 1) every `period` steps. Predictive sampling then differs from Thompson sampling on only the last step
// of each period, however short the periods are.
using PsOrleans.Bandits;

var result = Experiment.Parse(
    """
    { "horizon": 1000, "trials": 2000, "policies": ["ps", "ts", "greedy"],
      "environments": [{ "model": "periodic", "period": { "sweep": [2, 10, 100] } }] }
    """,
    Catalog.BuiltIn.WithModel<PeriodicModel>()).Run();
foreach (var cell in result.Cells)
{
    Console.WriteLine(
        $"{cell.Environment,-20} {cell.Policy,-7} reward {cell.Reward!.Value.Mean:F3}, "
        + $"exploration {cell.Exploration!.Value.Mean:F3}");
}

[Kind("periodic")]
internal sealed record PeriodicModel : Model
{
    public const double Known = 0.5;

    public required int Period { get; init; }

    public override int ArmCount => 2;

    public override bool HasBelief => true;

    public override BanditEnvironment CreateEnvironment() => new PeriodicEnvironment(Period);

    public override Belief CreateBelief(Future future = default) => new PeriodicBelief(Period, seesAhead: future.Lookahead != 0);

    protected override void CheckParameters(Field at) => at["period"].RequireBetween(Period, 1, 1e9);
}

internal sealed class PeriodicEnvironment(int period) : BanditEnvironment(arms: 2)
{
    private long _step;

    public override void Start(Rng rng)
    {
        _step = 0;
        Means[0] = PeriodicModel.Known;
        Means[1] = rng.NextNormal();
    }

    public override void Advance(Rng rng)
    {
        _step++;
        if (_step % period == 0)
            Means[1] = rng.NextNormal();
    }

    public override double Reward(int arm, Rng rng) => Means[arm];
}

internal sealed class PeriodicBelief(int period, bool seesAhead) : Belief(arms: 2)
{
    // The steps since the last redraw, and the mean of arm 1 if it has been played since.
    private double _phase;
    private double? _seen;

    public override double Mean(int arm) => arm == 0 ? PeriodicModel.Known : _seen ?? 0;

    public override double Variance(int arm) => arm == 1 && _seen is null ? 1 : 0;

    // The next reward shows the mean itself, unless a redraw comes first.
    public override double DurableVariance(int arm) => seesAhead && _phase + 1 < period ? Variance(arm) : 0;

    public override double NoiseVariance(int arm) => 0;

    public override void Reset()
    {
        _phase = 0;
        _seen = null;
    }

    protected override void Update(int arm, double reward)
    {
        if (arm == 1)
            _seen = reward;
    }

    protected override void Drift(double steps)
    {
        if (_phase + steps >= period)
            _seen = null;
        _phase = (_phase + steps) % period;
    }
}
