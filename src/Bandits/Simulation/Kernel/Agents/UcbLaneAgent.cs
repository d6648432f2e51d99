using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="UcbAgent"/> for a block of trials.</summary>
internal sealed unsafe class UcbLaneAgent<T>(TrialBlock<T> block, LaneCounts<T> counts, double weight, RewardScale scale)
    : LaneAgent<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly T* _scaled = block.NewRow();

    [MethodImpl(Lanes.Loop)]
    public override void Choose()
    {
        var width = T.Of(weight * Math.Log(counts.Total));
        T* plays = counts.Plays.Start;
        T* sums = counts.Sums.Start;
        T* scores = Played.Start;
        nint end = Block.Arms * Lanes<T>.Row;
        for (nint at = 0; at < end; at++)
        {
            var bound = (sums[at] / plays[at]) + T.Sqrt<double>(width / plays[at]);
            scores[at] = T.Select(T.Less(T.Of(UcbAgent.MinCount), plays[at]), bound, T.Of(double.PositiveInfinity));
        }

        PlayBest(Played, Goal.Maximize);
    }

    [MethodImpl(Lanes.Loop)]
    public override void Learn(T* rewards)
    {
        for (nint i = 0; i < Lanes<T>.Row; i++)
            _scaled[i] = scale.Of(rewards[i]);
        counts.Add(Played, _scaled);
    }

    protected override void Reset() => counts.Reset();
}
