using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary><see cref="FiniteFilter"/> for a block of trials.</summary>
/// <param name="block">The trials.</param>
/// <param name="parameters">The arm.</param>
/// <param name="work"><see cref="WorkRows"/> rows, which other filters use too.</param>
internal sealed unsafe class FiniteLaneFilter<T>(TrialBlock<T> block, ModulatedParameters parameters, Rows<T> work)
    : LaneFilter<T>(block, parameters)
    where T : unmanaged, ILanes<T>
{
    public const int WorkRows = 2 + Support.MaxValues;

    // Each trial's picked value, as an index.
    private readonly long* _picks = (long*)work[0];
    private readonly T* _draws = work[1];

    // A row for each value.
    private readonly Rows<T> _weights = new(work[2]);

    [MethodImpl(Lanes.Loop)]
    public override void Variance(T* means, T* variances)
    {
        Lanes<T>.Fill(variances, 0);
        T* probabilities = Probabilities.Start;
        foreach (var value in Values)
        {
            for (nint i = 0; i < Lanes<T>.Row; i++)
            {
                var gap = T.Of(value) - means[i];
                variances[i] += probabilities[i] * gap * gap;
            }

            probabilities += Lanes<T>.Row;
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void Draw(LaneGenerator<T> uniforms, T* draws)
    {
        Pick(uniforms);
        if (Parameters.IsContinuous && Values.Length > 1)
        {
            uniforms.NextDoubles(_draws, rows: 1);
            var support = Parameters.Support;
            for (var lane = 0; lane < T.Block; lane++)
                ((double*)draws)[lane] = support.DrawNear((int)_picks[lane], ((double*)_draws)[lane]);
        }
        else
        {
            for (var lane = 0; lane < T.Block; lane++)
                ((double*)draws)[lane] = Values[_picks[lane]];
        }
    }

    // MessagePool.Mean, with each trial's message laid across the rows.
    [MethodImpl(Lanes.Loop)]
    public override void DrawDurable(LaneGenerator<T> uniforms, T* draws)
    {
        Pick(uniforms);
        uniforms.NextWords(_draws, rows: 1);
        var pool = Parameters.Pool;
        for (var lane = 0; lane < T.Block; lane++)
        {
            var value = (int)_picks[lane];
            var target = (double*)_weights.Start + lane;
            foreach (var likelihood in pool.Message(value, Xoshiro.Below(pool.Size, ((ulong*)_draws)[lane])))
            {
                *target = likelihood;
                target += T.Block;
            }

            ((double*)draws)[lane] = Values[value];
        }

        T* probabilities = Probabilities.Start;
        T* likelihoods = _weights.Start;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            T sum = default;
            T total = default;
            var at = i;
            foreach (var value in Values)
            {
                var weight = probabilities[at] * likelihoods[at];
                sum += weight * T.Of(value);
                total += weight;
                at += Lanes<T>.Row;
            }

            draws[i] = T.Select(T.Less(default, total), sum / total, draws[i]);
        }
    }

    [MethodImpl(Lanes.Loop)]
    public override void Update(T* masks, T* rewards)
    {
        T* probabilities = Probabilities.Start;
        T* weights = _weights.Start;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var mask = masks[i];
            if (!T.Any(mask))
                continue;

            T total = default;
            var at = i;
            foreach (var value in Values)
            {
                weights[at] = TimesLikelihood(probabilities[at], T.Of(value), rewards[i]);
                total += weights[at];
                at += Lanes<T>.Row;
            }

            // A reward that no value allows teaches nothing.
            var isPossible = T.Less(default, total);
            at = i;
            foreach (var prior in Prior)
            {
                probabilities[at] = T.Select(mask, T.Select(isPossible, weights[at] / total, T.Of(prior)), probabilities[at]);
                at += Lanes<T>.Row;
            }
        }
    }

    // Discrete.Pick: the last value with a probability whose predecessors sum to no more than a uniform draw.
    [MethodImpl(Lanes.Loop)]
    private void Pick(LaneGenerator<T> uniforms)
    {
        T* draws = _draws;
        T* probabilities = Probabilities.Start;
        var count = Values.Length;
        uniforms.NextDoubles(draws, rows: 1);
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var draw = draws[i];
            var sum = probabilities[i];
            T index = default;
            T pick = default;
            for (var at = i + Lanes<T>.Row; at < count * Lanes<T>.Row; at += Lanes<T>.Row)
            {
                index = T.Add<long>(index, T.Of(1L));
                pick = T.Select(T.Less(draw, sum) | T.Equal(probabilities[at], default), pick, index);
                sum += probabilities[at];
            }

            ((T*)_picks)[i] = pick;
        }
    }
}
