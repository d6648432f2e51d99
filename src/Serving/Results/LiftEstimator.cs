using System.Text.Json.Serialization;

namespace PsOrleans.Serving;

/// <summary>
/// Estimates the mean reward of a treatment less that of a baseline, averaged over the times of some decisions.
/// </summary>
/// <remarks>
/// Each decision is scored by augmented inverse probability weighting: the difference of the two sides' predicted means, plus the
/// chosen side's error of prediction over its probability. The predictions come from earlier decisions alone, so a score's
/// expectation is the true difference at its time, however traffic and rates move. The interval is an asymptotic confidence
/// sequence (Waudby-Smith, Arbour, Sinha, Kennedy and Ramdas, "Time-uniform central limit theory").
/// </remarks>
internal sealed record LiftEstimator
{
    private const double ErrorRate = 0.05;

    // The interval is tightest, for its validity at all times, at about 8 times this many decisions.
    private const double TuningDecisions = 2500;

    // Scores start once each side has had so many outcomes to predict from.
    private const int WarmUpOutcomes = 10;

    // The normal approximation needs each side to have been chosen so often, and so many rewards that are not of the usual kind.
    private const int MinPlays = 30;
    private const int MinEvents = 20;

    [JsonPropertyName("count")]
    public double Count { get; set; }

    /// <summary>The scores' mean.</summary>
    [JsonPropertyName("mean")]
    public double Mean { get; set; }

    /// <summary>The sum of their squared deviations from it.</summary>
    [JsonPropertyName("spread")]
    public double Spread { get; set; }

    [JsonPropertyName("treatmentPlays")]
    public long TreatmentPlays { get; set; }

    [JsonPropertyName("baselinePlays")]
    public long BaselinePlays { get; set; }

    /// <summary>Σ 1/π² over the plays of either side.</summary>
    [JsonPropertyName("squaredWeights")]
    public double SquaredWeights { get; set; }

    /// <summary>The sum of their squared errors of prediction.</summary>
    [JsonPropertyName("squaredErrors")]
    public double SquaredErrors { get; set; }

    /// <summary>Σ d² and Σ d⁴, where d is a reward less the baseline's prediction.</summary>
    [JsonPropertyName("squares")]
    public double Squares { get; set; }

    [JsonPropertyName("fourthPowers")]
    public double FourthPowers { get; set; }

    // For rare clicks, (Σ d²)² / Σ d⁴ is about their count. For amounts it is less, the more the largest few dominate.
    private bool HasEnoughData =>
        Math.Min(TreatmentPlays, BaselinePlays) >= MinPlays && FourthPowers > 0 && Squares * Squares >= MinEvents * FourthPowers;

    /// <summary>Scores one decision, in which both sides had a fair probability.</summary>
    /// <param name="treatment">The treatment's earlier outcomes.</param>
    /// <param name="baseline">The baseline's.</param>
    /// <param name="chosen">Whichever of the two was chosen, or any other.</param>
    /// <param name="probability">The probability of that choice.</param>
    /// <param name="outcome">What it earned.</param>
    public void Add(RecentMean treatment, RecentMean baseline, RecentMean chosen, double probability, double outcome)
    {
        if (Math.Min(treatment.Count, baseline.Count) < WarmUpOutcomes)
            return;

        var score = treatment.Mean - baseline.Mean;
        var error = outcome - chosen.Mean;
        if (ReferenceEquals(chosen, treatment))
        {
            TreatmentPlays++;
            score += error / probability;
            AddPlay(error, outcome - baseline.Mean, probability);
        }
        else if (ReferenceEquals(chosen, baseline))
        {
            BaselinePlays++;
            score -= error / probability;
            AddPlay(error, error, probability);
        }

        var moments = new RunningMoments(Count, Mean, Spread).Add(score);
        Count = moments.Count;
        Mean = moments.Mean;
        Spread = moments.Spread;
    }

    /// <summary>Null while there is too little data.</summary>
    public Lift? Estimate()
    {
        if (!HasEnoughData)
            return null;

        // A side that is seldom chosen has large rare scores, which may not have shown yet. So the variance is at least what
        // the weights imply if both sides' rewards vary alike.
        var variance = Math.Max(Spread, SquaredWeights * SquaredErrors / (TreatmentPlays + BaselinePlays));

        // With V that variance, n decisions and m for tuning, the sum's bound is √(V (1 + m/n) ln((1 + n/m) / α²)).
        var logarithm = Math.Log((1 + (Count / TuningDecisions)) / (ErrorRate * ErrorRate));
        var halfWidth = Math.Sqrt(variance * (1 + (TuningDecisions / Count)) * logarithm) / Count;
        return new Lift(Mean, Mean - halfWidth, Mean + halfWidth);
    }

    private void AddPlay(double error, double deviation, double probability)
    {
        SquaredWeights += 1 / (probability * probability);
        SquaredErrors += error * error;
        Squares += deviation * deviation;
        FourthPowers += deviation * deviation * deviation * deviation;
    }
}
