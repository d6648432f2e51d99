using System.Numerics;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="CoinFilter"/> for a block of trials.</summary>
/// <param name="block">The trials.</param>
/// <param name="parameters">The arm.</param>
/// <param name="work">Three rows, which other filters use too.</param>
internal sealed unsafe class CoinLaneFilter<T>(TrialBlock<T> block, ModulatedParameters parameters, Rows<T> work)
    : LaneFilter<T>(block, parameters)
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Lanes.Loop)]
    public override void Variance(T* means, T* variances)
    {
        var gap = T.Of(Values[1] - Values[0]);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            variances[i] = Probabilities[0][i] * Probabilities[1][i] * gap * gap;
    }

    [MethodImpl(Lanes.Loop)]
    public override void Draw(LaneGenerator<T> uniforms, T* draws)
    {
        uniforms.NextDoubles(draws, rows: 1);
        T* highs = Probabilities[1];
        var lowValue = T.Of(Values[0]);
        var highValue = T.Of(Values[1]);
        for (nint i = 0; i < Lanes<T>.Row; i++)
            draws[i] = T.Select(T.Less(draws[i], highs[i]), highValue, lowValue);
    }

    [MethodImpl(Lanes.Loop)]
    public override void DrawDurable(LaneGenerator<T> uniforms, T* draws)
    {
        T* lows = Probabilities[0];
        T* highs = Probabilities[1];
        T* indices = work[0];
        T* lowLikelihoods = work[1];
        T* highLikelihoods = work[2];
        var pool = Parameters.Pool;

        // One word's top 52 bits pick the value, and its low 12 the message. The pool's size is a power of two.
        uniforms.NextWords(indices, rows: 1);
        var unusedBits = CoinFilter.MessageBits - BitOperations.Log2((uint)pool.Size);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var isHigh = T.Less(LaneGenerator<T>.Fraction(indices[i]), highs[i]);
            var message = T.ShiftRight<ulong>(indices[i] & T.Of((1UL << CoinFilter.MessageBits) - 1), unusedBits);
            indices[i] = (isHigh & T.Of((ulong)pool.Size)) | message;
        }

        fixed (double* messages = pool.Messages)
        {
            for (nint lane = 0; lane < T.Block; lane++)
            {
                var message = messages + (2 * ((long*)indices)[lane]);
                ((double*)lowLikelihoods)[lane] = message[0];
                ((double*)highLikelihoods)[lane] = message[1];
            }
        }

        var lowValue = T.Of(Values[0]);
        var highValue = T.Of(Values[1]);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var low = lows[i] * lowLikelihoods[i];
            var high = highs[i] * highLikelihoods[i];
            draws[i] = ((low * lowValue) + (high * highValue)) / (low + high);
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void Update(T* masks, T* rewards)
    {
        T* lows = Probabilities[0];
        T* highs = Probabilities[1];
        var lowValue = T.Of(Values[0]);
        var highValue = T.Of(Values[1]);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var low = TimesLikelihood(lows[i], lowValue, rewards[i]);
            var high = TimesLikelihood(highs[i], highValue, rewards[i]);
            var total = low + high;
            var isPossible = T.Less(default, total);
            lows[i] = T.Select(masks[i], T.Select(isPossible, low / total, T.Of(Prior[0])), lows[i]);
            highs[i] = T.Select(masks[i], T.Select(isPossible, high / total, T.Of(Prior[1])), highs[i]);
        }
    }
}
