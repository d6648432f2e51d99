namespace PsOrleans.Data;

/// <summary>What a header says that its numbers are.</summary>
internal enum Meaning
{
    Unknown,

    /// <summary>How many plays a row stands for, as in "impressions".</summary>
    Plays,

    /// <summary>Perhaps the same, but a log may have it for each user too, as in "sessions".</summary>
    PossiblyPlays,

    /// <summary>How many plays succeeded, as in "clicks".</summary>
    Successes,

    Failures,

    /// <summary>Whether one play succeeded, as in "clicked".</summary>
    Outcome,

    /// <summary>What adds up over plays, as in "revenue".</summary>
    Amount,

    /// <summary>A reward that may be one play's, a sum or a mean, as in "value".</summary>
    Value,

    /// <summary>The share of plays that succeeded, as in "CTR".</summary>
    Rate,

    Mean,

    /// <summary>What is better low, as in "latency" or "spend".</summary>
    Cost,

    StandardDeviation,
    Variance,
    SumOfSquares,
}

internal static class Meanings
{
    public static bool IsCount(this Meaning meaning) => meaning is Meaning.Plays or Meaning.PossiblyPlays;

    public static bool IsSpread(this Meaning meaning) =>
        meaning is Meaning.StandardDeviation or Meaning.Variance or Meaning.SumOfSquares;

    public static bool IsReward(this Meaning meaning) =>
        meaning is Meaning.Successes or Meaning.Outcome or Meaning.Amount or Meaning.Value;

    public static bool IsAverage(this Meaning meaning) => meaning is Meaning.Rate or Meaning.Mean;
}
