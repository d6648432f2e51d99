using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="ArmCounts"/> for a block of trials.</summary>
internal unsafe class LaneCounts<T>(TrialBlock<T> block)
    where T : unmanaged, ILanes<T>
{
    public Rows<T> Plays { get; } = block.NewRows(block.Arms);

    public Rows<T> Sums { get; } = block.NewRows(block.Arms);

    /// <summary>ΣN, which is the same in every trial.</summary>
    public double Total { get; protected set; }

    protected int Arms { get; } = block.Arms;

    public void Reset()
    {
        Lanes<T>.Fill(Plays.Start, 0, Arms);
        Lanes<T>.Fill(Sums.Start, 0, Arms);
        Total = 0;
    }

    [MethodImpl(Lanes.Loop)]
    public virtual void Add(Rows<T> played, T* rewards)
    {
        for (var arm = 0; arm < Arms; arm++)
        {
            T* masks = played[arm];
            T* plays = Plays[arm];
            T* sums = Sums[arm];
            for (nint i = 0; i < Lanes<T>.Row; i++)
            {
                plays[i] += masks[i] & T.Of(1.0);
                sums[i] += masks[i] & rewards[i];
            }
        }

        Total++;
    }
}

/// <summary><see cref="DiscountedCounts"/> for a block of trials.</summary>
internal sealed unsafe class DiscountedLaneCounts<T>(TrialBlock<T> block, double discount) : LaneCounts<T>(block)
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Lanes.Loop)]
    public override void Add(Rows<T> played, T* rewards)
    {
        T* plays = Plays.Start;
        T* sums = Sums.Start;
        var kept = T.Of(discount);
        nint end = Arms * Lanes<T>.Row;
        for (nint at = 0; at < end; at++)
        {
            plays[at] = (plays[at] * kept) + T.Of(DiscountedCounts.Tiny);
            sums[at] = (sums[at] * kept) + T.Of(DiscountedCounts.Tiny);
        }

        Total *= discount;
        base.Add(played, rewards);
    }
}

/// <summary><see cref="WindowedCounts"/> for a block of trials.</summary>
internal sealed unsafe class WindowedLaneCounts<T>(TrialBlock<T> block, int window) : LaneCounts<T>(block)
    where T : unmanaged, ILanes<T>
{
    // Rings, with a row for each step in the window.
    private readonly Rows<T> _arms = block.NewRows(window);
    private readonly Rows<T> _rewards = block.NewRows(window);
    private int _next;

    [MethodImpl(Lanes.Loop)]
    public override void Add(Rows<T> played, T* rewards)
    {
        T* arms = _arms[_next];
        if (Total == window)
            Remove(arms, _rewards[_next]);

        for (var arm = 0; arm < Arms; arm++)
        {
            T* masks = played[arm];
            var index = T.Of((double)arm);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                arms[i] = T.Select(masks[i], index, arms[i]);
        }

        Lanes<T>.Copy(rewards, _rewards[_next]);
        _next = _next + 1 == window ? 0 : _next + 1;
        base.Add(played, rewards);
    }

    [MethodImpl(Lanes.Loop)]
    private void Remove(T* arms, T* rewards)
    {
        for (var arm = 0; arm < Arms; arm++)
        {
            T* plays = Plays[arm];
            T* sums = Sums[arm];
            var index = T.Of((double)arm);
            for (nint i = 0; i < Lanes<T>.Row; i++)
            {
                var mask = T.Equal(arms[i], index);
                plays[i] -= mask & T.Of(1.0);
                sums[i] = T.Less(default, plays[i]) & (sums[i] - (mask & rewards[i]));
            }
        }

        Total--;
    }
}
