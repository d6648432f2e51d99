using System.Numerics;
using System.Runtime.CompilerServices;

namespace PsOrleans.Bandits;

/// <summary>An <see cref="Agent"/> for a block of trials.</summary>
internal abstract unsafe class LaneAgent<T>(TrialBlock<T> block)
    where T : unmanaged, ILanes<T>
{
    private readonly T* _ties = block.NewRow();

    /// <summary>The posterior that the agent decides from, if its policy has one.</summary>
    public virtual LaneBelief<T>? Belief => null;

    /// <summary>This step's choices: a row of masks for each arm, of which each trial has one set.</summary>
    public Rows<T> Played { get; } = block.NewRows(block.Arms);

    protected TrialBlock<T> Block { get; } = block;

    /// <summary>The agent's own uniform draws. A tie takes one, so unlike normal draws they cannot be shared.</summary>
    protected LaneGenerator<T> Uniforms { get; } = new(block.NewRows(LaneGenerator<T>.StateRows));

    public void Start()
    {
        Block.Seed(Uniforms, Purpose.Policy, isNormal: false);
        Reset();
    }

    /// <summary>Sets <see cref="Played"/>.</summary>
    public abstract void Choose();

    /// <summary>Takes in a row with the played arms' rewards, which ends the step.</summary>
    public abstract void Learn(T* rewards);

    protected abstract void Reset();

    /// <summary>Plays the arm with each trial's index.</summary>
    [MethodImpl(Lanes.Loop)]
    protected void Play(T* indices)
    {
        for (var arm = 0; arm < Block.Arms; arm++)
        {
            T* played = Played[arm];
            var index = T.Of((double)arm);
            for (nint i = 0; i < Lanes<T>.Row; i++)
                played[i] = T.Equal(indices[i], index);
        }
    }

    /// <summary>Plays each trial's best score, and breaks ties as <see cref="Choice.Largest"/> does.</summary>
    /// <param name="scores">A row for each arm. It may be <see cref="Played"/> itself.</param>
    /// <param name="goal">Whether the highest or the lowest is best.</param>
    [MethodImpl(Lanes.Loop)]
    protected void PlayBest(Rows<T> scores, Goal goal)
    {
        var tied = Block.Arms == 2 ? MarkBetterOfTwo(scores, goal) : MarkBest(scores, goal);
        if (T.Any(tied))
            BreakTies();
    }

    // Both return a mask of the lanes in which some trial has a tie.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T MarkBetterOfTwo(Rows<T> scores, Goal goal)
    {
        // Under minimisation the arms swap scores.
        T* first = scores[goal == Goal.Maximize ? 0 : 1];
        T* second = scores[goal == Goal.Maximize ? 1 : 0];
        T* playsFirst = Played[0];
        T* playsSecond = Played[1];
        T tied = default;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            var best = T.Max(first[i], second[i]);
            var firstWins = T.Equal(best, first[i]);
            var secondWins = T.Equal(best, second[i]);
            playsFirst[i] = firstWins;
            playsSecond[i] = secondWins;
            tied |= firstWins & secondWins;
        }

        return tied;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T MarkBest(Rows<T> scores, Goal goal)
    {
        var arms = Block.Arms;
        T tied = default;
        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            T* score = scores.Start + i;
            T* played = Played.Start + i;
            var best = Lanes<T>.Best(score, arms, goal);
            T won = default;
            for (var left = arms; left > 0; left--, score += Lanes<T>.Row, played += Lanes<T>.Row)
            {
                var wins = T.Equal(best, *score);
                *played = wins;
                tied |= won & wins;
                won |= wins;
            }
        }

        return tied;
    }

    [MethodImpl(Lanes.Loop)]
    private void BreakTies()
    {
        T* played = Played.Start;
        T* ties = _ties;
        nint end = Block.Arms * Lanes<T>.Row;
        var one = T.Of(1.0);
        var tiedLanes = 0u;
        for (var i = 0; i < Lanes<T>.Row; i++)
        {
            T winners = default;
            for (nint at = i; at < end; at += Lanes<T>.Row)
                winners += played[at] & one;
            ties[i] = winners;
            tiedLanes |= T.Bits(T.Less(one, winners)) << (i * T.Count);
        }

        // Each trial's count of winners becomes the place among them, from 1, of the one to play.
        for (; tiedLanes != 0; tiedLanes &= tiedLanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(tiedLanes);
            ref var tie = ref ((double*)ties)[lane];
            tie = 1 + Uniforms.Next(lane, double.ConvertToIntegerNative<int>(tie));
        }

        for (nint i = 0; i < Lanes<T>.Row; i++)
        {
            T place = default;
            for (var at = i; at < end; at += Lanes<T>.Row)
            {
                place += played[at] & one;
                played[at] &= T.Equal(place, ties[i]);
            }
        }
    }
}
