using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace PsOrleans.Bandits;

/// <summary>
/// A feature model in standard units: each weight is its mean plus its sd times a state of variance 1, so an arm's
/// predictor is an offset plus a row times the states. The algebra then does not depend on the features' units.
/// </summary>
internal sealed class Design
{
    private readonly double[] _means;
    private readonly double[] _sds;
    private readonly double[] _offsets;
    private readonly double[] _rows;

    public Design(FeatureModel model)
    {
        Arms = model.ArmCount;
        Size = model.Weights.Count;
        RedrawsFeatures = model.RedrawsFeatures;
        SeenGram = model.SeenGram;
        _means = [.. model.Weights.Select(weight => weight.Mean)];
        _sds = [.. model.Weights.Select(weight => weight.Sd)];
        Gammas = [.. model.Weights.Select(weight => Persistence.Of(weight.Gamma, weight.HalfLife))];
        _offsets = new double[Arms];
        _rows = new double[Arms * Size];
        Set([.. model.Arms.Expand(arm => arm.Features ?? new double[Size]).SelectMany(features => features)]);
    }

    public int Arms { get; }

    /// <summary>How many weights there are, d.</summary>
    public int Size { get; }

    public bool RedrawsFeatures { get; }

    public double[]? SeenGram { get; }

    public double[] Gammas { get; }

    public ReadOnlySpan<double> Row(int arm) => _rows.AsSpan(arm * Size, Size);

    public double Offset(int arm) => _offsets[arm];

    public double PriorVariance(int arm) => Dense.Dot(Row(arm), Row(arm));

    public double Predict(int arm, ReadOnlySpan<double> states) => _offsets[arm] + Dense.Dot(Row(arm), states);

    /// <summary>Every arm's predictor in a block of trials.</summary>
    [MethodImpl(Lanes.Loop)]
    public unsafe void Predict<T>(Rows<T> states, Rows<T> predictors)
        where T : unmanaged, ILanes<T>
    {
        for (var arm = 0; arm < Arms; arm++)
        {
            Lanes<T>.Dot(Row(arm), states.Start, predictors[arm]);
            Lanes<T>.Add(predictors[arm], _offsets[arm]);
        }
    }

    /// <summary>Takes new features: a row for each arm, one after another.</summary>
    public void Set(ReadOnlySpan<double> features)
    {
        for (var arm = 0; arm < Arms; arm++)
        {
            var row = features.Slice(arm * Size, Size);
            _offsets[arm] = Dense.Dot(row, _means);
            for (var i = 0; i < Size; i++)
                _rows[(arm * Size) + i] = row[i] * _sds[i];
        }
    }

    /// <summary>ΦᵀΦ, or its mean where features change.</summary>
    public Matrix<double> Gram()
    {
        if (SeenGram is { } seen)
            return Matrix<double>.Build.Dense(Size, Size, (i, j) => seen[(i * Size) + j] * (_sds[i] * _sds[j]));
        if (RedrawsFeatures)
            return Matrix<double>.Build.DenseDiagonal(Size, Size, i => Arms * _sds[i] * _sds[i]);
        var columns = Matrix<double>.Build.Dense(Size, Arms, _rows);
        return columns.TransposeAndMultiply(columns);
    }
}
