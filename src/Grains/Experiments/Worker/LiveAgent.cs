using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Grains;

/// <summary>
/// Plays each trial of a live run through an agent grain of its own. Half way, that grain checkpoints and forgets all, so the
/// rest is played from what the arm grains hold. It blocks its caller, which is a simulation thread.
/// </summary>
internal sealed class LiveAgent(IGrainFactory grains, ServedCatalog catalog, EnvironmentPlan plan, int policy) : Agent(plan.Model.ArmCount)
{
    private readonly AgentDescription _description = AgentDescription.OfTrial(plan, policy, catalog);
    private Task _told = Task.CompletedTask;
    private Task<Decision> _decision = null!;
    private IAgentGrain? _grain;
    private long _step;

    /// <summary>Waits for the last trial's last reward, and deletes its agent.</summary>
    public Task End()
    {
        var (told, grain) = (_told, _grain);
        _grain = null;
        return grain is null ? told : Delete();

        async Task Delete()
        {
            await told;
            await grain.Delete();
        }
    }

    internal override void Ask(ReadOnlySpan<int> offered, ReadOnlySpan<double> features)
    {
        var rows = _description.Model is FeatureModel model && !features.IsEmpty
            ? features.ToArray().Chunk(model.Weights.Count)
            : null;
        var request = new DecisionRequest
        {
            Arms = offered.Length < plan.Model.ArmCount ? Array.ConvertAll(offered.ToArray(), Arm.DefaultName) : null,
            Features = rows?.Index().ToDictionary(row => Arm.DefaultName(row.Index), row => (IReadOnlyList<double>)row.Item),
        };
        _decision = Decide(_told, _grain!);

        async Task<Decision> Decide(Task told, IAgentGrain grain)
        {
            await told;
            return await grain.Decide(request, null);
        }
    }

    protected override void Reset()
    {
        var ended = End();
        var description = _description with { Settings = _description.Settings with { Seed = Rng.Next(int.MaxValue) } };
        (_grain, _step) = (new AgentKey(Tenant.OfTrials, $"{Guid.NewGuid()}").In(grains), 0);
        _told = Task.WhenAll(ended, _grain.Put(description.ToJson()));
    }

    protected internal override int Choose(ReadOnlySpan<int> offered) =>
        int.Parse(_decision.GetAwaiter().GetResult().Arm, provider: null) - 1;

    protected internal override void Learn(int arm, double reward)
    {
        _told = Tell(_grain!, _decision.Result.Id, reloads: ++_step == plan.Horizon / 2);

        async Task Tell(IAgentGrain grain, string decision, bool reloads)
        {
            await grain.Reward([new Reward { Decision = decision, Value = reward }], null);
            if (reloads)
            {
                await grain.Checkpoint();
                await grain.Unload();
            }
        }
    }
}
