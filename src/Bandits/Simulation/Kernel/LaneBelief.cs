namespace PsOrleans.Bandits;

/// <summary>A <see cref="Belief"/> for a block of trials. Each <see cref="Rows{T}"/> here has a row for each arm.</summary>
internal abstract unsafe class LaneBelief<T>
    where T : unmanaged, ILanes<T>
{
    public abstract void Reset();

    /// <summary>The posterior means, which hold until the belief next changes.</summary>
    public abstract Rows<T> Means();

    /// <summary>See <see cref="Belief.DrawScores"/>. Normals come from the block's stream for policies.</summary>
    public abstract void DrawScores(LaneGenerator<T> uniforms, Rows<T> draws, bool durable);

    /// <summary>Learns from each trial's played arm, and moves on by a step.</summary>
    /// <param name="played">Masks, of which each trial has one set.</param>
    /// <param name="rewards">One row.</param>
    public abstract void Learn(Rows<T> played, T* rewards);

    /// <summary>Learns from a reward of every arm, and moves on by a step. Do not mix this with Learn.</summary>
    public abstract void LearnAll(Rows<T> rewards);
}

/// <summary>A belief about independent arms that also gives their variances, as <c>pucb</c> and <c>pids</c> need.</summary>
internal abstract unsafe class IndependentLaneBelief<T> : LaneBelief<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary><see cref="PredictiveUcb.Width"/> of an arm's <see cref="Belief.Lifetime"/>.</summary>
    public abstract double UcbWidth(int arm);

    /// <summary>Fills in a row with an arm's durable variance, and another with the total variance of its next reward.</summary>
    public abstract void Variances(int arm, T* durable, T* total);

    /// <summary>Fills in a row with the root of an arm's durable variance.</summary>
    public abstract void DurableSds(int arm, T* sds);
}
