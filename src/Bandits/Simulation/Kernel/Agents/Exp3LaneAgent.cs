using System.Numerics;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>Plays <see cref="Rexp3"/> in a block of trials.</summary>
internal sealed unsafe class Exp3LaneAgent<T>(TrialBlock<T> block, long batch, RewardScale scale) : LaneAgent<T>(block)
    where T : unmanaged, ILanes<T>
{
    private readonly double _mixing = Rexp3.Mixing(block.Arms, batch);
    private readonly Rows<T> _weights = block.NewRows(block.Arms);

    // The played arm's probability.
    private readonly T* _probabilities = block.NewRow();
    private readonly T* _work = block.NewRow();

    [MethodImpl(Lanes.Loop)]
    public override void Choose()
    {
        T* weights = _weights.Start;
        T* played = Played.Start;
        nint end = Block.Arms * Lanes<T>.Row;
        var weighted = T.Of(1 - _mixing);
        var even = T.Of(_mixing / Block.Arms);
        Uniforms.NextDoubles(_work, rows: 1);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            T total = default;
            for (var at = i; at < end; at += Lanes<T>.Row)
                total += weights[at];

            // The first arm that uses up the draw is played, or else the last.
            var left = _work[i];
            var open = T.Of(-1L);
            T playedProbability = default;
            for (var at = i; at < end; at += Lanes<T>.Row)
            {
                var probability = (weighted * weights[at] / total) + even;
                left -= probability;
                var mask = at + Lanes<T>.Row < end ? open & T.Less(left, default) : open;
                played[at] = mask;
                playedProbability |= mask & probability;
                open ^= mask;
            }

            _probabilities[i] = playedProbability;
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void Learn(T* rewards)
    {
        if (Block.Step % batch == 0)
        {
            Reset();
            return;
        }

        T* factors = _work;
        var rewardedLanes = 0u;
        for (var i = 0; i < Lanes<T>.Row; i++)
        {
            var exponent = T.Of(_mixing) * scale.Of(rewards[i]) / (_probabilities[i] * T.Of((double)Block.Arms));
            var isRewarded = T.Less(default, exponent);
            factors[i] = T.Select(isRewarded, exponent, T.Of(1.0));
            rewardedLanes |= T.Bits(isRewarded) << (i * T.Count);
        }

        // The factor is 1 where there was no reward. The others use Math.Exp, as the ordinary agent does, to get the same bits.
        for (; rewardedLanes != 0; rewardedLanes &= rewardedLanes - 1)
        {
            ref var factor = ref ((double*)factors)[BitOperations.TrailingZeroCount(rewardedLanes)];
            factor = Math.Exp(factor);
        }

        Grow(factors);
    }

    protected override void Reset() => Lanes<T>.Fill(_weights.Start, 1, Block.Arms);

    [MethodImpl(Lanes.Loop)]
    private void Grow(T* factors)
    {
        T* weights = _weights.Start;
        T* played = Played.Start;
        nint end = Block.Arms * Lanes<T>.Row;
        var huge = T.Of(Rexp3.HugeWeight);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            T isHuge = default;
            for (var at = i; at < end; at += Lanes<T>.Row)
            {
                weights[at] = T.Select(played[at], weights[at] * factors[i], weights[at]);
                isHuge |= T.Less(huge, weights[at]);
            }

            if (!T.Any(isHuge))
                continue;
            for (var at = i; at < end; at += Lanes<T>.Row)
                weights[at] = T.Select(isHuge, T.Max(weights[at] / huge, T.Of(1 / Rexp3.HugeWeight)), weights[at]);
        }
    }
}
