namespace PsOrleans.Bandits;

/// <summary>Draws how many of many tries succeed, in a time that does not grow with the tries.</summary>
internal static class BinomialDraws
{
    // With this many tries or fewer, each is drawn by itself.
    private const int MaxDirectTries = 16;

    /// <summary>
    /// A try succeeds if its uniform draw is under the probability. The middle one of n sorted uniforms has a Beta distribution,
    /// and drawing it settles half of the tries at once.
    /// </summary>
    public static long NextBinomial(this Rng rng, long tries, double probability)
    {
        var successes = 0L;
        while (tries > MaxDirectTries && probability is > 0 and < 1)
        {
            var rank = 1 + (tries / 2);
            var middle = rng.NextBeta(rank, tries + 1 - rank);
            if (middle < probability)
            {
                successes += rank;
                tries -= rank;
                probability = (probability - middle) / (1 - middle);
            }
            else
            {
                tries = rank - 1;
                probability /= middle;
            }
        }

        if (probability is <= 0 or >= 1)
            return probability <= 0 ? successes : successes + tries;
        for (; tries > 0; tries--)
            successes += (long)rng.NextBernoulli(probability);
        return successes;
    }
}
