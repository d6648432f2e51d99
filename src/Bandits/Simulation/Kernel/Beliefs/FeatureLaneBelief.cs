using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="FeatureBelief"/> for a block of trials, with fixed features and no need for the root of Σ.</summary>
internal abstract unsafe class FeatureLaneBelief<T> : LaneBelief<T>
    where T : unmanaged, ILanes<T>
{
    private readonly TrialBlock<T> _block;
    private readonly int _size;
    private readonly Func<ObservationModel> _future;
    private readonly LaneStream<T> _normals;
    private readonly Rows<T> _means;
    private readonly Rows<T> _covariance;

    // φ of the arm in question, and u = Σφ.
    private readonly Rows<T> _features;
    private readonly Rows<T> _direction;
    private readonly T* _offsets;
    private readonly Rows<T> _predictions;
    protected FeatureLaneBelief(TrialBlock<T> block, Design design, double observationNoise, int? lookahead)
    {
        Design = design;
        _block = block;
        _size = design.Size;
        _future = () => ObservationModel.OfFuture(design, observationNoise, lookahead);
        _normals = block.Normals(Purpose.Policy, _size);
        _means = block.NewRows(_size);
        _covariance = block.NewRows(_size * _size);
        _features = block.NewRows(_size);
        _direction = block.NewRows(_size);
        _offsets = block.NewRow();
        _predictions = block.NewRows(design.Arms);
        Predictor = block.NewRow();
        Variance = block.NewRow();
        Step = block.NewRow();
        Shrink = block.NewRow();
    }

    protected Design Design { get; }

    /// <summary>The mean of the observed arm's predictor.</summary>
    protected T* Predictor { get; }

    /// <summary>φᵀΣφ, its variance.</summary>
    protected T* Variance { get; }

    /// <summary>The update is μ += step·u.</summary>
    protected T* Step { get; }

    /// <summary>The update is Σ −= shrink·uuᵀ.</summary>
    protected T* Shrink { get; }

    private LaneSampler<T> DurableSampler => field ??= new(_block, _future(), _covariance);

    private LaneSampler<T> ThompsonSampler => field ??= new(_block, ObservationModel.Perfect(_size), _covariance);

    public sealed override void Reset()
    {
        Lanes<T>.Fill(_means.Start, 0, _size);
        Lanes<T>.Fill(_covariance.Start, 0, _size * _size);
        for (var i = 0; i < _size; i++)
            Lanes<T>.Fill(_covariance[(i * _size) + i], 1);
    }

    public override Rows<T> Means()
    {
        Design.Predict(_means, _predictions);
        return _predictions;
    }

    [MethodImpl(Lanes.Loop)]
    public sealed override void DrawScores(LaneGenerator<T> uniforms, Rows<T> draws, bool durable)
    {
        var sampler = durable ? DurableSampler : ThompsonSampler;
        var states = _direction;
        sampler.Draw(_means, _normals.Draws, states);
        Design.Predict(states, draws);
    }

    [MethodImpl(Lanes.Loop)]
    public sealed override void Learn(Rows<T> played, T* rewards)
    {
        Present(arm: 0);
        for (var arm = 1; arm < Design.Arms; arm++)
        {
            var row = Design.Row(arm);
            Overwrite(_offsets, played[arm], Design.Offset(arm));
            for (var i = 0; i < row.Length; i++)
                Overwrite(_features[i], played[arm], row[i]);
        }

        Update(rewards);
        Drift();
    }

    public sealed override void LearnAll(Rows<T> rewards)
    {
        for (var arm = 0; arm < Design.Arms; arm++)
        {
            Present(arm);
            Update(rewards[arm]);
        }

        Drift();
    }

    /// <summary>Sets <see cref="Step"/> and <see cref="Shrink"/>, from the predictor's mean and variance.</summary>
    protected abstract void ComputeGains(Rows<T> features, T* rewards);

    /// <summary>Sets <see cref="Variance"/> to that of an arm's predictor.</summary>
    [MethodImpl(Lanes.Loop)]
    protected void Project(int arm)
    {
        var row = Design.Row(arm);
        for (var i = 0; i < _size; i++)
            Lanes<T>.Dot(row, _covariance[i * _size], _direction[i]);
        Lanes<T>.Dot(row, _direction.Start, Variance);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            Variance[i] = Lanes.Abs(Variance[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Overwrite(T* row, T* masks, double value)
    {
        var values = T.Of(value);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            row[i] = T.Select(masks[i], values, row[i]);
    }

    [MethodImpl(Lanes.Loop)]
    private void Present(int arm)
    {
        var row = Design.Row(arm);
        Lanes<T>.Fill(_offsets, Design.Offset(arm));
        for (var i = 0; i < row.Length; i++)
            Lanes<T>.Fill(_features[i], row[i]);
    }

    [MethodImpl(Lanes.Loop)]
    private void Update(T* rewards)
    {
        for (var i = 0; i < _size; i++)
            Lanes<T>.Dot(_features.Start, _covariance[i * _size], _size, _direction[i]);
        Lanes<T>.Dot(_features.Start, _direction.Start, _size, Variance);
        Lanes<T>.Dot(_features.Start, _means.Start, _size, Predictor);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            Variance[i] = Lanes.Abs(Variance[i]);
            Predictor[i] += _offsets[i];
        }

        ComputeGains(_features, rewards);
        T* shrink = Shrink;
        for (var row = 0; row < _size; row++)
        {
            T* along = _direction[row];
            Lanes<T>.AddProduct(_means[row], Step, along);
            for (var column = 0; column < _size; column++)
            {
                T* across = _direction[column];
                T* covariance = _covariance[(row * _size) + column];
                for (nint i = 0; i < Lanes<T>.Row; i++)
                    covariance[i] -= shrink[i] * (along[i] * across[i]);
            }
        }
    }

    [MethodImpl(Lanes.Loop)]
    private void Drift()
    {
        var kept = Design.Gammas;
        for (var row = 0; row < _size; row++)
        {
            Lanes<T>.Scale(_means[row], kept[row]);
            for (var column = 0; column < _size; column++)
            {
                if (column != row)
                    Lanes<T>.Scale(_covariance[(row * _size) + column], kept[row] * kept[column]);
            }

            T* variances = _covariance[(row * _size) + row];
            var lost = T.Of(1 - (kept[row] * kept[row]));
            for (nint i = 0; i < Lanes<T>.Row; i++)
                variances[i] += lost * (T.Of(1.0) - variances[i]);
        }
    }
}
