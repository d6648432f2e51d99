using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>
/// A mixture over each arm's bank of filters. Arms are pooled only on reading, so each arm's state stands alone.
/// </summary>
internal sealed class OldAutoBelief : ServedBelief
{
    private readonly OldFilterGrid _grid;
    private readonly OldFilterGrid _clockGrid;
    private readonly FilterBank[] _banks;
    private readonly Pool _pool = new();
    private readonly Double4[] _weights = new Double4[OldFilterGrid.Groups];
    private readonly Moments?[] _moments;
    private bool _isPooled;
    private double _steps;

    /// <param name="arms">How many arms there are.</param>
    /// <param name="grid">The hypotheses, in steps.</param>
    /// <param name="clockGrid">The same in the unit of a served agent's clock.</param>
    public OldAutoBelief(int arms, OldFilterGrid grid, OldFilterGrid clockGrid)
        : base(arms)
    {
        _grid = grid;
        _clockGrid = clockGrid;
        _moments = new Moments?[arms];
        _banks = [.. Enumerable.Range(0, arms).Select(_ => new FilterBank(grid))];
        Reset();
    }

    internal override double ExplorationRate => Pool.ExplorationRate;

    private Pool Pool
    {
        get
        {
            if (!_isPooled)
            {
                _pool.Gather(_banks, _steps);
                Array.Clear(_moments);
                _isPooled = true;
            }

            return _pool;
        }
    }

    public override double Mean(int arm) => MomentsOf(arm).Mean;

    public override double Variance(int arm) => MomentsOf(arm).Variance;

    public override double DurableVariance(int arm) => MomentsOf(arm).Durable;

    public override double NoiseVariance(int arm) => MomentsOf(arm).Noise;

    public override double Lifetime(int arm) => Math.Exp(MomentsOf(arm).LogLifetime);

    public override void Draw(Rng rng, Span<double> draws) => DrawOrder(rng, draws, durable: false);

    public override void DrawDurable(Rng rng, Span<double> draws) => DrawOrder(rng, draws, durable: true);

    public override void Reset()
    {
        Array.ForEach(_banks, bank => bank.Reset());
        (_isPooled, _steps) = (false, 0);
    }

    // A bank is 6 kB, and copying it through the filter would take longer than its drift.
    public override void LoadDrifted(int index, ReadOnlySpan<double> state, double elapsed, PosteriorFilter filter)
    {
        Load(index, state);
        if (elapsed > 0)
            _banks[index].Drift(elapsed, _clockGrid);
    }

    public override void SetIdleSteps(long steps, ReadOnlySpan<long> idle)
    {
        for (var arm = 0; arm < ArmCount; arm++)
            _banks[arm].Idle = idle[arm];
        (_isPooled, _steps) = (false, steps);
    }

    public override double MeanOnly(int arm)
    {
        if (_isPooled && _moments[arm] is { } known)
            return known.Mean;
        var bank = _banks[arm];
        var (share, mean) = (1 / Weigh(bank), Double4.Zero);
        for (var i = 0; i < _weights.Length; i++)
            mean += _weights[i] * share * Offset(bank, i);
        return Centre(bank) + mean.Total();
    }

    public override double? HalfLife(int arm)
    {
        Weigh(_banks[arm]);
        return _grid.HalfLife(MemoryMarshal.Cast<Double4, double>(_weights));
    }

    public override bool TryNormals(Rng rng, bool durable, Span<double> means, Span<double> sds)
    {
        for (var arm = 0; arm < ArmCount; arm++)
            (means[arm], sds[arm]) = DrawFilter(rng, _banks[arm], durable);
        return true;
    }

    internal override double SelectionBiasVariance(int arm) => Pool.SelectionBiasVariance(_banks[arm]);

    internal override void DrawOrder(Rng rng, Span<double> draws, bool durable)
    {
        for (var arm = 0; arm < ArmCount; arm++)
        {
            var (mean, sd) = DrawFilter(rng, _banks[arm], durable);
            draws[arm] = mean + (sd * rng.NextNormal());
        }
    }

    protected internal override void Update(int arm, double reward)
    {
        _banks[arm].Update(reward);
        _isPooled = false;
    }

    protected internal override void Drift(double steps)
    {
        foreach (var bank in _banks)
            bank.Drift(steps, _grid);
        (_isPooled, _steps) = (false, _steps + steps);
    }

    protected override void Load(int index, ReadOnlySpan<double> state)
    {
        _banks[index].Load(state);
        _isPooled = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Double4 Offset(FilterBank bank, int group) =>
        bank.Filters[group].Level - Of(bank.Average) + bank.Filters[group].Deviation;

    private double Centre(FilterBank bank) => bank.Count > 0 ? bank.Average : Pool.Average;

    // Picks a filter by its weight, and gives that filter's normal.
    private (double Mean, double Sd) DrawFilter(Rng rng, FilterBank bank, bool durable)
    {
        var left = Weigh(bank) * rng.NextDouble();
        var group = 0;
        for (; group < _weights.Length - 1 && left >= _weights[group].Total(); group++)
            left -= _weights[group].Total();
        var lane = Discrete.Pick(MemoryMarshal.Cast<Double4, double>(_weights.AsSpan(group, 1)), left);

        var view = View(bank, group);
        var variance = view.Lasting[lane] + (durable ? view.Fading[lane] : view.Passing[lane]) + Pool.Doubt(bank);
        return (Centre(bank) + view.Mean[lane], Math.Sqrt(variance));
    }

    // Leaves the arm's posterior weights in _weights, and returns their sum.
    private double Weigh(FilterBank bank)
    {
        var (shared, (flat, perWeight)) = (Pool.Weights, Pool.Prior(bank));
        Double4 total = default;
        for (var i = 0; i < _weights.Length; i++)
        {
            var own = bank.Filters[i].Weight;
            total += _weights[i] = own * (Of(flat) + (perWeight * (shared[i] - (own * bank.Count))));
        }

        return total.Total();
    }

    /// <summary>
    /// Double4 filters' means around the arm's average, and their variances in parts. The future reveals all that hangs on the
    /// level (Lasting). Of the rest (Passing) it reveals what it would of an AR(1) arm (Fading).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Double4 Mean, Double4 Lasting, Double4 Passing, Double4 Fading, Double4 Noise) View(FilterBank bank, int group)
    {
        ref var filters = ref bank.Filters[group];
        var scale = (Of(_pool.ScaleWeight * _pool.Scale) + filters.Squares) * (1 / (_pool.ScaleWeight + bank.Degrees));
        var (withLevel, precision) = (filters.LevelVariance + filters.Covariance, Double4.One / filters.LevelVariance);
        var passing = Vector256.MaxNative(
            filters.DeviationVariance - (filters.Covariance * filters.Covariance * precision),
            default);
        var carried = _grid.Gamma[group] * _grid.Gamma[group] * passing;
        return (
            Offset(bank, group),
            scale * withLevel * withLevel * precision,
            scale * passing,
            scale * passing * carried / (carried + _grid.FutureNoise[group]),
            scale * (Double4.One - _grid.Drift[group]));
    }

    private Moments MomentsOf(int arm)
    {
        var doubt = Pool.Doubt(_banks[arm]);
        return _moments[arm] ??= Mix(_banks[arm], doubt);
    }

    // The lifetime is a geometric mean over the parts of the durable variance. The level's is all the steps so far.
    private Moments Mix(FilterBank bank, double doubt)
    {
        var (share, longest) = (1 / Weigh(bank), Math.Log(2 + _steps));
        Double4 mean = default,
            square = default,
            lasting = default,
            passing = default,
            fading = default,
            noise = default,
            life = default;
        for (var i = 0; i < _weights.Length; i++)
        {
            var (weight, view) = (_weights[i] * share, View(bank, i));
            mean += weight * view.Mean;
            square += weight * view.Mean * view.Mean;
            lasting += weight * view.Lasting;
            passing += weight * view.Passing;
            fading += weight * view.Fading;
            noise += weight * view.Noise;
            life += weight * view.Fading * Vector256.MinNative(_grid.LogLifetime[i], Of(longest));
        }

        var (forGood, disagreement) = (lasting.Total() + doubt, Math.Max(0, square.Total() - (mean.Total() * mean.Total())));
        return new Moments(
            Centre(bank) + mean.Total(),
            forGood + passing.Total() + disagreement,
            forGood + fading.Total() + disagreement,
            noise.Total(),
            (life.Total() + (forGood * longest)) / (fading.Total() + forGood + double.Epsilon));
    }

    private readonly record struct Moments(double Mean, double Variance, double Durable, double Noise, double LogLifetime);
}
