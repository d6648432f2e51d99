namespace PsOrleans.Bandits;

/// <summary>Distributions on finitely many values.</summary>
internal static class Discrete
{
    /// <summary>x ln x, which is 0 at 0.</summary>
    public static double XLogX(double x) => x > 0 ? x * Math.Log(x) : 0;

    /// <summary>The entropy of a coin, in nats.</summary>
    public static double Entropy(double probability) => -XLogX(probability) - XLogX(1 - probability);

    /// <summary>The index at which the running sum of the weights passes a value. Its weight is never 0.</summary>
    public static int Pick(ReadOnlySpan<double> weights, double uniform)
    {
        // Counting, not stopping, leaves no branch to mispredict.
        var index = 0;
        var sum = 0.0;
        foreach (var weight in weights[..^1])
        {
            sum += weight;
            index += sum <= uniform ? 1 : 0;
        }
        while (weights[index] == 0 && index > 0)
            index--;
        return index;
    }

    /// <summary>E max of independent variables, given as distributions with a count of copies each.</summary>
    public static double ExpectedMax(IEnumerable<(IEnumerable<(double Value, double Probability)> Atoms, int Copies)> variables)
    {
        var all = variables.ToList();
        var atoms = all.SelectMany((variable, index) =>
            variable.Atoms.Where(atom => atom.Probability > 0).Select(atom => (atom.Value, atom.Probability, Variable: index)));

        // Sweeps the values upwards, keeping each variable's CDF and their product, which is the CDF of the maximum.
        var cdfs = new double[all.Count];
        var zeroCdfs = all.Count;
        var logProduct = 0.0;
        var maxCdf = 0.0;
        var sum = 0.0;
        foreach (var (value, probability, variable) in atoms.OrderBy(atom => atom.Value))
        {
            var cdf = cdfs[variable];
            if (cdf == 0)
                zeroCdfs--;
            logProduct += all[variable].Copies * Math.Log(cdf == 0 ? probability : 1 + (probability / cdf));
            cdfs[variable] += probability;
            var next = zeroCdfs == 0 ? Math.Exp(logProduct) : 0;
            sum += value * (next - maxCdf);
            maxCdf = next;
        }

        return sum / maxCdf;
    }
}
