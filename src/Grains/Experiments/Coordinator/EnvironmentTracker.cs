using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>One environment's finished shards. They merge strictly in order, so those that come early wait their turn.</summary>
internal sealed class EnvironmentTracker(EnvironmentPlan plan, int environment)
{
    private readonly Dictionary<int, Tally> _waiting = [];
    private readonly HashSet<int> _unsaved = [];
    private readonly double[] _regret = new double[plan.Policies.Count];
    private int _mergedShards;
    private int _savedShards;
    private long _trials;

    /// <summary>The tally of the first shards, up to the first that has not finished.</summary>
    public Tally? Merged { get; private set; }

    public RegretSoFar Regret => new(_trials, [.. _regret]);

    public bool Has(int shard) => shard < _mergedShards || _waiting.ContainsKey(shard);

    public void Restore(StoredWork work)
    {
        AddRegret(work.Tally);
        if (work.FirstShard == 0)
        {
            Merged = work.Tally;
            _mergedShards = work.Shards;
            _savedShards = work.Shards;
        }
        else
        {
            _waiting.Add(work.FirstShard, work.Tally);
        }
    }

    public void Add(int shard, Tally tally)
    {
        AddRegret(tally);
        _waiting.Add(shard, tally);
        _unsaved.Add(shard);
        while (_waiting.Remove(_mergedShards, out var next))
        {
            Merged = Merged is null ? next : Tally.Merge(Merged, next);
            _mergedShards++;
        }
    }

    /// <summary>What has changed since the last call.</summary>
    public List<StoredWork> TakeUnsaved()
    {
        var work = _unsaved.Where(_waiting.ContainsKey)
            .Select(shard => new StoredWork(environment, shard, 1, _waiting[shard]))
            .ToList();
        if (_savedShards < _mergedShards)
            work.Add(new StoredWork(environment, 0, _mergedShards, Merged!));
        _savedShards = _mergedShards;
        _unsaved.Clear();
        return work;
    }

    private void AddRegret(Tally tally)
    {
        _trials += tally.Trials;
        for (var policy = 0; policy < _regret.Length; policy++)
            _regret[policy] += plan.TotalRegret(tally, policy);
    }
}
