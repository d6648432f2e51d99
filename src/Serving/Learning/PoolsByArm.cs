namespace PsOrleans.Serving;

/// <summary>Pooled rewards by the arm's id. An arm with none has no entry.</summary>
internal sealed class PoolsByArm : Dictionary<int, PooledRewards>
{
    public void Merge(int armId, PooledRewards added)
    {
        if (!TryAdd(armId, added))
            this[armId].Merge(added);
    }

    public void Merge(PoolsByArm other)
    {
        foreach (var (armId, pool) in other)
            Merge(armId, pool);
    }

    /// <summary>Takes out rewards that were merged in.</summary>
    public void Subtract(int armId, PooledRewards removed)
    {
        if (this[armId].Count > removed.Count)
            this[armId].Subtract(removed);
        else
            Remove(armId);
    }
}
