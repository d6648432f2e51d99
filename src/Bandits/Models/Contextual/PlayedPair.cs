using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>
/// A pair of a play's terms, with copies of its weight and its group's posterior. Each of the weight's 16 Kalman filters sees
/// the reward with this weight under its own hypothesis, and with all other weights at their mixtures.
/// </summary>
internal struct PlayedPair
{
    public Single16 Posterior;
    public PairWeight Weight;
    public ulong GroupKey;
    public ulong Key;
    public bool IsOfArmAlone;

    /// <summary>What multiplies the weight.</summary>
    public float Value;

    /// <summary>The mean of that product over the hypotheses.</summary>
    public float Mean;

    /// <summary>The mean of its variance.</summary>
    public float Variance;

    /// <summary>Of each hypothesis, up to a factor.</summary>
    public Single16 Likelihood;

    private Single16 _kept;
    private Single16 _added;
    private Single16 _shrinkage;
    private Single16 _exponent;

    /// <summary>Works out <see cref="Mean"/> and <see cref="Variance"/> at the play's time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Predict(WeightGrid grid, double at)
    {
        grid.Drift(at - Weight.Time, out _kept, out _added);
        Mean = Value * (Posterior * Weight.Mean * _kept).Sum();
        Variance = Value * Value * (Posterior * Single16.Fma(_kept * _kept, Weight.Variance, _added)).Sum();
    }

    /// <summary>
    /// With the gradient g and the precision τ, a product that lies d from its mixture's mean with the variance v moves by
    /// v(g − τd) / (1 + τv). Its likelihood is exp((g²v + 2gd − τd²) / (2(1 + τv))) / √(1 + τv), up to a factor.
    /// </summary>
    /// <param name="at">The play's time.</param>
    /// <param name="gradient">g.</param>
    /// <param name="precision">τ.</param>
    /// <param name="addedPrecision">What stands for τ in the new variance. It differs only for a total.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Condition(double at, float gradient, float precision, float addedPrecision)
    {
        var square = Value * Value;
        var mean = _kept * Weight.Mean;
        var variance = Single16.Fma(_kept * _kept, Weight.Variance, _added);
        var distance = Single16.Fma(mean, Value, -Mean);
        var pull = Single16.Fma(distance, -precision, gradient);
        var shrinkage = 1 / Single16.Fma(variance, square * precision, 1);
        var varianceShrinkage = shrinkage;
        if (addedPrecision != precision)
            varianceShrinkage = 1 / Single16.Fma(variance, square * addedPrecision, 1);

        if (at >= Weight.Time)
        {
            Weight.Mean = Single16.Fma(variance * Value * pull, shrinkage, mean);
            Weight.Variance = variance * varianceShrinkage;
            Weight.Time = at;
        }
        else
        {
            // The weight stays at its later time. Its covariance with what it was at the play is kept × its variance.
            Weight.Mean = Single16.Fma(_kept * Weight.Variance * Value * pull, shrinkage, Weight.Mean);
            Weight.Variance *= Single16.Fma(_added, square * addedPrecision, 1) * varianceShrinkage;
        }

        var ofMixture = gradient * gradient * Variance / (1 + (precision * Variance));
        var numerator = Single16.Fma(variance, square * gradient * gradient, distance * (pull + gradient));
        _exponent = Single16.Fma(numerator, shrinkage, -ofMixture) * 0.5f;
        _shrinkage = shrinkage;
    }

    /// <summary>Works out the likelihoods, each with its exponent at most a limit away from the mixture's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FindLikelihood(float limit)
    {
        var factor = Single16.Sqrt(_shrinkage);
        Likelihood = Single16.Fma(Single16.ExpM1(Single16.Max(Single16.Min(_exponent, limit), -limit)), factor, factor);
    }
}
