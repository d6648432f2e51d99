namespace PsOrleans.Grains;

/// <summary>Which agents a silo should hand to others. A load is in requests a second.</summary>
internal static class Rebalancing
{
    // A silo is sent agents if it has less than this share of the sender's load, and is short of it by some requests.
    private const double MaxShare = 0.75;
    private const double MinGap = 2;

    // An agent that is nearly as large as the gap would only turn it round.
    private const double MaxShareOfGap = 0.75;

    // Each one must be loaded anew.
    private const int MaxMoves = 200;

    /// <param name="agents">The load of each of this silo's agents.</param>
    /// <param name="others">The load of each other silo.</param>
    /// <param name="random">Keeps several senders from all choosing the same silo.</param>
    /// <returns>Indexes into those lists.</returns>
    public static List<(int Agent, int Silo)> Plan(IReadOnlyList<double> agents, IReadOnlyList<double> others, Random random)
    {
        var own = agents.Sum();
        var loads = others.ToArray();
        var mean = (own + loads.Sum()) / (1 + loads.Length);
        int[] idle = [.. Enumerable.Range(0, loads.Length).Where(silo => loads[silo] < Math.Min(MaxShare * own, own - MinGap))];

        List<(int, int)> moves = [];
        foreach (var (agent, load) in agents.Index().OrderByDescending(each => each.Item))
        {
            if (own <= mean || moves.Count == MaxMoves)
                break;
            var fitting = Array.FindAll(idle, silo => loads[silo] < mean && load <= MaxShareOfGap * (own - loads[silo]));
            if (fitting is [])
                continue;

            var target = fitting[random.Next(fitting.Length)];
            moves.Add((agent, target));
            loads[target] += load;
            own -= load;
        }

        return moves;
    }
}
