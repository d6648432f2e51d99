namespace PsOrleans.Data;

/// <summary>What a header says that its numbers are.</summary>
internal enum Meaning
{
    Unknown,

    /// <summary>How many plays a row stands for, as in "impressions".</summary>
    Plays,

    /// <summary>Perhaps the same, but a log may have it for each user too, as in "sessions".</summary>
    PerhapsPlays,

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
