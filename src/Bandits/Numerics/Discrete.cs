namespace PsOrleans.Bandits;

/// <summary>Laws on finitely many values.</summary>
internal static class Discrete
{
    /// <summary>x ln x, which is 0 at 0.</summary>
    public static double XLogX(double x) => x > 0 ? x * Math.Log(x) : 0;

    /// <summary>The entropy of a coin, in nats.</summary>
    public static double Entropy(double chance) => -XLogX(chance) - XLogX(1 - chance);

    /// <summary>The place at which the running sum of the weights passes a value. It is never one of no weight.</summary>
    public static int Pick(ReadOnlySpan<double> weights, double uniform)
    {
        // Counting, not stopping, leaves no branch to mispredict.
        var (place, sum) = (0, 0.0);
        foreach (var weight in weights[..^1])
            place += (sum += weight) <= uniform ? 1 : 0;
        while (weights[place] == 0 && place > 0)
            place--;
        return place;
    }

    /// <summary>E max of independent variables, given as laws with a count of copies each.</summary>
    public static double ExpectedMax(IEnumerable<(IEnumerable<(double Value, double Chance)> Law, int Copies)> variables)
    {
        var laws = variables.ToList();
        var atoms = laws.SelectMany(
            (each, law) => each.Law.Where(atom => atom.Chance > 0).Select(atom => (atom.Value, atom.Chance, law)));
        var below = new double[laws.Count];
        var (unseen, logAllBelow, allBelow, sum) = (laws.Count, 0.0, 0.0, 0.0);
        foreach (var (value, chance, law) in atoms.OrderBy(atom => atom.Value))
        {
            unseen -= below[law] == 0 ? 1 : 0;
            logAllBelow += laws[law].Copies * Math.Log(below[law] == 0 ? chance : 1 + (chance / below[law]));
            below[law] += chance;
            var next = unseen == 0 ? Math.Exp(logAllBelow) : 0;
            (sum, allBelow) = (sum + (value * (next - allBelow)), next);
        }

        return sum / allBelow;
    }
}
