using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>Knows which of an experiment's shards are finished, and hands out the others in order.</summary>
internal sealed class ShardTracker
{
    private readonly EnvironmentTracker[] _environments;
    private readonly HashSet<EnvironmentTracker> _changed = [];
    private readonly Queue<ShardId> _givenBack = [];
    private ShardId _next;
    private long _shardsLeft;

    public ShardTracker(Plan plan, IEnumerable<StoredWork> stored)
    {
        Plan = plan;
        _environments = [.. plan.Environments.Select((environment, index) => new EnvironmentTracker(environment, index))];
        _shardsLeft = plan.Environments.Sum(environment => (long)environment.ShardCount);
        foreach (var work in stored)
        {
            _environments[work.Environment].Restore(work);
            _shardsLeft -= work.Shards;
            FinishedSteps += plan.Environments[work.Environment].Steps(work.Tally.Trials);
        }

        ResumedSteps = FinishedSteps;
    }

    public Plan Plan { get; }

    public IReadOnlyList<EnvironmentTracker> Environments => _environments;

    public double FinishedSteps { get; private set; }

    public double ResumedSteps { get; }

    public bool IsComplete => _shardsLeft == 0;

    /// <summary>The next shard that is neither finished nor handed out, if any.</summary>
    public ShardId? Take()
    {
        while (_givenBack.TryDequeue(out var again))
        {
            if (!_environments[again.Environment].Has(again.Index))
                return again;
        }

        while (_next.Environment < _environments.Length)
        {
            var shard = _next;
            _next = shard.Index + 1 < Plan.Environments[shard.Environment].ShardCount
                ? shard with { Index = shard.Index + 1 }
                : new ShardId(shard.Environment + 1, 0);
            if (!_environments[shard.Environment].Has(shard.Index))
                return shard;
        }

        return null;
    }

    /// <summary>Hands a shard out again before any other, since later ones cannot merge without it.</summary>
    public void GiveBack(ShardId shard) => _givenBack.Enqueue(shard);

    /// <summary>Records a finished shard, and returns whether it is new.</summary>
    public bool Add(ShardId shard, Tally tally)
    {
        var environment = _environments[shard.Environment];
        if (environment.Has(shard.Index))
            return false;

        environment.Add(shard.Index, tally);
        _changed.Add(environment);
        _shardsLeft--;
        FinishedSteps += Plan.Environments[shard.Environment].Steps(tally.Trials);
        return true;
    }

    /// <summary>What has changed since the last call.</summary>
    public List<StoredWork> TakeUnsaved()
    {
        var work = _changed.SelectMany(environment => environment.TakeUnsaved()).ToList();
        _changed.Clear();
        return work;
    }
}
