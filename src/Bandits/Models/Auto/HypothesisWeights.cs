using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PsOrleans.Bandits.VectorMath;

namespace PsOrleans.Bandits;

/// <summary>Weighs <c>auto</c>'s hypotheses by how well they have predicted an arm's latest rewards.</summary>
internal static class HypothesisWeights
{
    // Forgetting starts as if there had been this many rewards, and one update forgets at most this share.
    private const double ForgettingStart = 100;
    private const double MaxForgetting = 0.5;

    // One update's log likelihood ratio is cut to this before it is damped, so that it can move odds by about 100 at most.
    private const double MaxLogLikelihoodRatio = 10;

    /// <summary>Takes in an arm's pending errors, and clears them.</summary>
    public static void Update(ref AutoArm arm, ref AutoShared shared, FilterGrid grid)
    {
        var (squares, variances) = EstimateNoise(ref arm, ref shared, grid);
        shared.ResidualSquares += squares;
        if (variances > 0)
            Reweigh(ref arm, ref shared, grid, squares, variances);

        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            arm.Filters[group].PendingSquares = Double4.Zero;
            arm.Filters[group].PendingVariances = Double4.Zero;
        }

        arm.PendingUpdates = 0;
        arm.PendingCount = 0;
        arm.LastWeighedStep = arm.LastStep;
    }

    /// <summary>
    /// Learns the noise's variance from the pending errors, and puts their variances into the rewards' unit. Returns the
    /// weighted means of both over the hypotheses, or zeros while all rewards are equal.
    /// </summary>
    private static (double Squares, double Variances) EstimateNoise(ref AutoArm arm, ref AutoShared shared, FilterGrid grid)
    {
        if (shared.Rewards.Spread == 0)
            return (0, 0);

        var noise = new NoiseEstimator(shared, grid.Constants);
        var perDegree = noise.PerDegree(Of(arm.Count));
        var updates = Of(arm.PendingUpdates);
        var totalWeight = Double4.Zero;
        var totalSquares = Double4.Zero;
        var totalVariances = Double4.Zero;
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            var drifts = group % FilterGrid.DriftGroups;
            ref var own = ref arm.Filters[group];
            ref var common = ref shared.Filters[group];
            var squares = updates * own.PendingSquares / own.PendingVariances;
            own.Squares += squares;
            common.Squares += squares;
            own.PendingVariances *= noise.Squares(own.Squares, common.Squares, grid.NoiseShare[drifts]) * perDegree;

            var weight = own.Likelihood * common.Weight;
            totalWeight += weight;
            totalSquares = Fma(weight, own.PendingSquares, totalSquares);
            totalVariances = Fma(weight, own.PendingVariances, totalVariances);
        }

        var share = 1 / totalWeight.Total();
        return (totalSquares.Total() * share, totalVariances.Total() * share);
    }

    private static void Reweigh(ref AutoArm arm, ref AutoShared shared, FilterGrid grid, double squares, double variances)
    {
        var constants = grid.Constants;
        var meanPower = Of(constants.MeanTempering * arm.PendingUpdates / 2);
        var halfErrorRatio = Of(squares / variances / 2);

        // A fraction of a reward is filtered as a noisier one, which it is not. So its size says nothing of the variances.
        var variancePower = Of(arm.PendingCount < arm.PendingUpdates ? 0 : constants.VarianceTempering * arm.PendingUpdates);
        var totalWeight = Double4.Zero;
        var totalLikelihood = Double4.Zero;
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            // The normal log likelihood ratio against the mixture, in two parts: for the mean, and for the variance. The
            // second is discounted, since rare rewards are far from normal. In it, (r − 1)/(r + 1) stands for ½ ln r.
            ref var own = ref arm.Filters[group];
            ref var common = ref shared.Filters[group];
            var precision = Double4.One / own.PendingVariances;
            var ratio = variances * precision;
            var ofMean = (Of(squares) - own.PendingSquares) * precision;
            var ofVariance = (ratio - Double4.One) * ((Double4.One / (ratio + Double4.One)) - halfErrorRatio);
            var factor = DampedExp(Fma(meanPower, ofMean, variancePower * ofVariance));

            common.Weight *= factor;
            own.Likelihood *= factor;
            totalWeight += common.Weight;
            totalLikelihood = Fma(own.Likelihood, grid.Prior[group], totalLikelihood);
        }

        // The weights return towards the prior, more slowly the longer the past is.
        var newShare = arm.PendingCount / (shared.Rewards.Count + ForgettingStart);
        var sharedForgetting = Math.Min(MaxForgetting, constants.SharedForgetting * newShare);
        var armForgetting = Math.Min(MaxForgetting, constants.ArmForgetting * newShare);
        var weightKept = Of((1 - sharedForgetting) / totalWeight.Total());
        var likelihoodKept = Of((1 - armForgetting) / totalLikelihood.Total());
        for (var group = 0; group < FilterGrid.Groups; group++)
        {
            ref var weight = ref shared.Filters[group].Weight;
            ref var likelihood = ref arm.Filters[group].Likelihood;
            weight = Fma(weight, weightKept, sharedForgetting * grid.Prior[group]);
            likelihood = Fma(likelihood, likelihoodKept, Of(armForgetting));
        }
    }

    /// <summary>exp(2 asinh(x/2)). It is eˣ for small x and grows only as x², so that no one reward decides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Double4 DampedExp(Double4 x)
    {
        var half = Vector256.ClampNative(x, Of(-MaxLogLikelihoodRatio), Of(MaxLogLikelihoodRatio)) * 0.5;
        var root = half + Vector256.Sqrt(Fma(half, half, Double4.One));
        return root * root;
    }
}
