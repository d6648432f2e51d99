namespace PsOrleans.Bandits;

/// <summary>The probability with which a policy plays each arm. A server draws from these very numbers, and logs them.</summary>
internal static class Propensities
{
    /// <summary>
    /// Where the arms' draws are not independent normals, each arm gets its share of the wins in this many draws.
    /// </summary>
    public const int Draws = 256;

    /// <summary>Gives each offered arm its probability, and the others 0.</summary>
    /// <param name="policy">A Bayesian policy, or else one that plays at random.</param>
    /// <param name="belief">What it believes.</param>
    /// <param name="turn">The decision in hand.</param>
    /// <param name="probabilities">An item for every arm.</param>
    public static void Compute(Policy policy, ServedBelief belief, in Turn turn, Span<double> probabilities)
    {
        probabilities.Clear();
        var randomShare = 1.0;
        if (policy is BayesianPolicy bayesian && turn.Offered.Length > 1)
        {
            bayesian.AddPropensities(belief, turn, probabilities);
            randomShare = bayesian.UsesForcedExploration ? belief.ExplorationRate : 0;
        }

        foreach (var arm in turn.Offered)
            probabilities[arm] = Math.Min(1, ((1 - randomShare) * probabilities[arm]) + (randomShare / turn.Offered.Length));
    }

    /// <summary>Adds each arm's probability of having the best draw.</summary>
    public static void AddForDraws(ServedBelief belief, in Turn turn, bool durable, Span<double> probabilities)
    {
        Span<double> means = stackalloc double[probabilities.Length];
        Span<double> sds = stackalloc double[probabilities.Length];
        if (belief.TryGetNormals(turn.Rng, durable, means, sds))
        {
            foreach (ref var mean in means)
                mean *= turn.Goal.Sign();
            NormalArgmax.AddProbabilities(means, sds, turn.Offered, probabilities);
            return;
        }

        Span<double> draws = stackalloc double[probabilities.Length];
        for (var draw = 0; draw < Draws; draw++)
        {
            belief.DrawScores(turn.Rng, draws, durable);
            AddForBest(draws, turn, 1.0 / Draws, probabilities);
        }
    }

    /// <summary>Shares a probability among the offered arms that have the best score.</summary>
    public static void AddForBest(ReadOnlySpan<double> scores, in Turn turn, double probability, Span<double> probabilities)
    {
        var sign = turn.Goal.Sign();
        var best = double.NegativeInfinity;
        foreach (var arm in turn.Offered)
            best = double.MaxNative(best, sign * scores[arm]);

        var winners = 0;
        foreach (var arm in turn.Offered)
            winners += sign * scores[arm] == best ? 1 : 0;
        foreach (var arm in turn.Offered)
            probabilities[arm] += sign * scores[arm] == best ? probability / winners : 0;
    }

    /// <summary>
    /// Raises the probabilities that are under their floors to them, and scales the others down to keep the sum at 1. That can
    /// take more arms under their floors, so it repeats until it takes none. The floors add up to at most 1.
    /// </summary>
    public static void RaiseToFloors(Span<double> probabilities, ReadOnlySpan<int> offered, ReadOnlySpan<double> floors)
    {
        var scale = 1.0;
        var raised = 0;
        int raisedBefore;
        do
        {
            raisedBefore = raised;
            raised = 0;
            var reserved = 0.0;
            var others = 0.0;
            foreach (var arm in offered)
            {
                if (scale * probabilities[arm] < floors[arm])
                {
                    raised++;
                    reserved += floors[arm];
                }
                else
                {
                    others += probabilities[arm];
                }
            }

            scale = others > 0 ? Math.Clamp((1 - reserved) / others, 0, 1) : 0;
        }
        while (raised > raisedBefore);

        foreach (var arm in offered)
            probabilities[arm] = Math.Max(floors[arm], scale * probabilities[arm]);
    }
}
