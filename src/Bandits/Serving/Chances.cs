namespace PsOrleans.Bandits;

/// <summary>The chance with which a policy plays each arm. A server draws from these very numbers, and logs them.</summary>
internal static class Chances
{
    /// <summary>The draws whose win shares stand in where the arms' draws are not independent normals.</summary>
    public const int Draws = 256;

    /// <summary>Gives each offered arm its chance, and the others 0.</summary>
    /// <param name="policy">A Bayesian policy, or else one that plays at random.</param>
    /// <param name="belief">What it believes.</param>
    /// <param name="turn">The decision in hand.</param>
    /// <param name="floor">The least chance of any offered arm. All floors together are at most 1.</param>
    /// <param name="chances">A place for every arm.</param>
    public static void Of(Policy policy, ServedBelief belief, in Turn turn, double floor, Span<double> chances)
    {
        chances.Clear();
        var atRandom = 1.0;
        if (policy is BayesianPolicy bayesian && turn.Offered.Length > 1)
        {
            bayesian.AddChances(belief, turn, chances);
            atRandom = bayesian.Hedges ? belief.Distrust : 0;
        }

        foreach (var arm in turn.Offered)
            chances[arm] = Math.Min(1, ((1 - atRandom) * chances[arm]) + (atRandom / turn.Offered.Length));
        if (floor > 0)
            Raise(chances, turn.Offered, floor);
    }

    /// <summary>Adds each arm's chance of the best draw.</summary>
    public static void AddForDraws(ServedBelief belief, in Turn turn, bool durable, Span<double> chances)
    {
        Span<double> draws = stackalloc double[chances.Length], sds = stackalloc double[chances.Length];
        if (belief.TryNormals(turn.Rng, durable, draws, sds))
        {
            foreach (ref var mean in draws)
                mean *= turn.Goal.Sign();
            NormalRace.AddWins(draws, sds, turn.Offered, chances);
            return;
        }

        for (var draw = 0; draw < Draws; draw++)
        {
            belief.DrawOrder(turn.Rng, draws, durable);
            AddForBest(draws, turn, 1.0 / Draws, chances);
        }
    }

    /// <summary>Shares a chance among the offered arms with the best score.</summary>
    public static void AddForBest(ReadOnlySpan<double> scores, in Turn turn, double chance, Span<double> chances)
    {
        var (sign, best, winners) = (turn.Goal.Sign(), double.NegativeInfinity, 0);
        foreach (var arm in turn.Offered)
            best = double.MaxNative(best, sign * scores[arm]);
        foreach (var arm in turn.Offered)
            winners += sign * scores[arm] == best ? 1 : 0;
        foreach (var arm in turn.Offered)
            chances[arm] += sign * scores[arm] == best ? chance / winners : 0;
    }

    /// <summary>
    /// Lifts the chances that are under the floor to it. The others pay in proportion, down to the floor at most.
    /// </summary>
    public static void Raise(Span<double> chances, ReadOnlySpan<int> offered, double floor)
    {
        var scale = 1.0;
        for (var (lifted, before) = (0, -1); lifted > before;)
        {
            (before, lifted, var rest) = (lifted, 0, 0.0);
            foreach (var arm in offered)
                (lifted, rest) = scale * chances[arm] < floor ? (lifted + 1, rest) : (lifted, rest + chances[arm]);
            scale = rest > 0 ? Math.Min(1, (1 - (lifted * floor)) / rest) : 0;
        }

        foreach (var arm in offered)
            chances[arm] = Math.Max(floor, scale * chances[arm]);
    }
}
