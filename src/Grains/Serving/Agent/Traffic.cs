using System.Numerics;

namespace PsOrleans.Grains;

/// <summary>
/// What an agent's decisions say of those to come: their pace on the wall clock, and their features. The future is costly to work
/// out, so it goes by figures that follow the running ones in jumps.
/// </summary>
internal sealed record Traffic
{
    private const int PaceMemory = 100;
    private const int GramMemory = 10_000;
    private const int GramInterval = 1024;
    private const double ShortestPace = 1e-5;

    public long Gaps { get; set; }

    public double? LastAt { get; set; }

    public double MeanGap { get; set; }

    /// <summary>The seconds between decisions, as a power of two.</summary>
    public double Pace { get; set; } = 1;

    public long Contexts { get; set; }

    public double[]? MeanGram { get; set; }

    /// <summary>ΦᵀΦ of the features that requests bring, or null if none has.</summary>
    public double[]? Gram { get; set; }

    public void AddTime(double seconds)
    {
        if (LastAt is { } last)
        {
            MeanGap += (seconds - last - MeanGap) / Math.Min(++Gaps, PaceMemory);
            var doublings = Math.Log2(Math.Max(MeanGap, ShortestPace));
            if (Math.Abs(doublings - Math.Log2(Pace)) > 1)
                Pace = Math.ScaleB(1, (int)Math.Round(doublings));
        }

        LastAt = seconds;
    }

    /// <param name="rows">The features of the arms on offer.</param>
    /// <param name="size">How many each has.</param>
    public void AddFeatures(IEnumerable<IReadOnlyList<double>> rows, int size)
    {
        var (gram, share) = (MeanGram ??= new double[size * size], 1.0 / Math.Min(++Contexts, GramMemory));
        foreach (ref var cell in gram.AsSpan())
            cell *= 1 - share;
        foreach (var row in rows.Select(Enumerable.ToArray))
        {
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j < size; j++)
                    gram[(i * size) + j] += share * (row[i] * row[j]);
            }
        }

        if (BitOperations.IsPow2(Contexts) || Contexts % GramInterval == 0)
            Gram = [.. gram];
    }
}
