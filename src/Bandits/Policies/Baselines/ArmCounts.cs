using System.Runtime.Intrinsics;

namespace PsOrleans.Bandits;

/// <summary>Each arm's plays N and sum of rewards S over the completed steps. This base forgets nothing.</summary>
internal class ArmCounts(int arms)
{
    public double[] Plays { get; } = new double[arms];

    public double[] Sums { get; } = new double[arms];

    /// <summary>ΣN.</summary>
    public double Total { get; protected set; }

    /// <summary>Draws each offered arm's mean from Beta(1 + S, 1 + N − S).</summary>
    public void Draw(Rng rng, ReadOnlySpan<int> offered, Span<double> draws) => Draw(Plays, Sums, stride: 1, rng, offered, draws);

    /// <summary>The same, from counts in which consecutive arms are <paramref name="stride"/> apart.</summary>
    public static void Draw(
        ReadOnlySpan<double> plays, ReadOnlySpan<double> sums, int stride, Rng rng, ReadOnlySpan<int> offered, Span<double> draws)
    {
        for (var i = 0; i < offered.Length; i += 2)
        {
            var first = offered[i];
            var second = offered[Math.Min(i + 1, offered.Length - 1)];
            var n = Vector128.Create(plays[first * stride], plays[second * stride]);
            var s = Vector128.Create(sums[first * stride], sums[second * stride]);
            var pair = rng.NextBetas(Vector128<double>.One + s, Vector128<double>.One + (n - s));
            draws[first] = pair[0];
            draws[second] = pair[1];
        }
    }

    public virtual void Reset()
    {
        Array.Clear(Plays);
        Array.Clear(Sums);
        Total = 0;
    }

    public virtual void Add(int arm, double reward)
    {
        Plays[arm]++;
        Sums[arm] += reward;
        Total++;
    }
}

/// <summary>Every step multiplies every arm's counts by the discount, and then adds its reward.</summary>
internal sealed class DiscountedCounts(int arms, double discount) : ArmCounts(arms)
{
    // Far too small to count, and keeps a fading sum out of the denormal numbers, which are slow.
    public const double Tiny = 1e-250;

    public override void Add(int arm, double reward)
    {
        var plays = Plays;
        var sums = Sums;
        for (var i = 0; i < plays.Length; i++)
        {
            plays[i] = (plays[i] * discount) + Tiny;
            sums[i] = (sums[i] * discount) + Tiny;
        }

        Total *= discount;
        base.Add(arm, reward);
    }
}

/// <summary>Counts only the last steps.</summary>
internal sealed class WindowedCounts(int arms, int window) : ArmCounts(arms)
{
    private readonly (int Arm, double Reward)[] _steps = new (int, double)[window];
    private int _next;

    public override void Add(int arm, double reward)
    {
        ref var oldest = ref _steps[_next];
        if (Total == _steps.Length)
        {
            Plays[oldest.Arm]--;

            // Restarting from 0 drops the rounding errors that the sum has gathered.
            Sums[oldest.Arm] = Plays[oldest.Arm] == 0 ? 0 : Sums[oldest.Arm] - oldest.Reward;
            Total--;
        }

        oldest = (arm, reward);
        _next = _next + 1 == _steps.Length ? 0 : _next + 1;
        base.Add(arm, reward);
    }
}
