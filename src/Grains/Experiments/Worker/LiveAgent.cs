using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

/// <summary>
/// Plays each trial of a live run through an agent grain of its own. Half way, that grain checkpoints and unloads, so the
/// rest is played from what the arm grains hold. It blocks its caller, which is a simulation thread.
/// </summary>
internal sealed class LiveAgent(IGrainFactory grains, ServedCatalog catalog, EnvironmentPlan plan, int policy)
    : Agent(plan.Model.ArmCount)
{
    private readonly AgentDescription _description = AgentDescription.OfTrial(plan, policy, catalog);

    // The ids of the decisions whose rewards are on their way.
    private readonly Queue<string> _deferred = new();

    // The last call that changes the grain. The next request waits for it.
    private Task _lastUpdate = Task.CompletedTask;
    private Task<Decision> _decision = null!;
    private IAgentGrain? _grain;
    private long _step;

    /// <summary>Waits for the last trial's last reward, and deletes its agent.</summary>
    public Task EndTrial()
    {
        var lastUpdate = _lastUpdate;
        var grain = _grain;
        _grain = null;
        return grain is null ? lastUpdate : Delete();

        async Task Delete()
        {
            await lastUpdate;
            await grain.Delete();
        }
    }

    /// <summary>Sends this step's request, whose answer <see cref="Choose"/> then waits for.</summary>
    public void RequestDecision(ReadOnlySpan<int> offered, ReadOnlySpan<double> features)
    {
        var rows = _description.Model is FeatureModel model && !features.IsEmpty
            ? features.ToArray().Chunk(model.Weights.Count)
            : null;
        var request = new DecisionRequest
        {
            Arms = offered.Length < plan.Model.ArmCount ? Array.ConvertAll(offered.ToArray(), Arm.DefaultName) : null,
            Features = rows?.Index().ToDictionary(row => Arm.DefaultName(row.Index), row => (IReadOnlyList<double>)row.Item),
        };
        _decision = Decide(_lastUpdate, _grain!);

        async Task<Decision> Decide(Task lastUpdate, IAgentGrain grain)
        {
            await lastUpdate;
            return await grain.Decide(request, null);
        }
    }

    internal override void Defer(int arm) => _deferred.Enqueue(_decision.Result.Id);

    internal override void LearnLate(int arm, double reward, ReadOnlySpan<double> features) =>
        SendReward(_deferred.Dequeue(), reward);

    protected override void Reset()
    {
        var ended = EndTrial();
        var description = _description with { Settings = _description.Settings with { Seed = Rng.Next(int.MaxValue) } };
        _grain = new AgentKey(Tenant.OfTrials, $"{Guid.NewGuid()}").In(grains);
        _step = 0;
        _deferred.Clear();
        _lastUpdate = Task.WhenAll(ended, _grain.Put(description.ToJson()));
    }

    protected internal override int Choose(ReadOnlySpan<int> offered) =>
        int.Parse(_decision.GetAwaiter().GetResult().Arm, provider: null) - 1;

    protected internal override void Learn(int arm, double reward) => SendReward(_decision.Result.Id, reward);

    private void SendReward(string decision, double reward)
    {
        _step++;
        _lastUpdate = Send(_lastUpdate, _grain!, reloads: _step == plan.Horizon / 2);

        async Task Send(Task lastUpdate, IAgentGrain grain, bool reloads)
        {
            await lastUpdate;
            await grain.Reward([new Reward { Decision = decision, Value = reward }], null);
            if (reloads)
            {
                await grain.Checkpoint();
                await grain.Unload();
            }
        }
    }
}
