using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Keeps one copy of each run's plan, with its tables, for as long as any of a silo's grains holds it.
/// </summary>
internal sealed class PlanCache(IExperimentStore store, Catalog catalog, ILocalSiloDetails silo)
{
    private readonly ConcurrentDictionary<string, WeakReference<Plan>> _known = [];

    /// <summary>A caller in the silo's own process may bring the plan, and its tables then need not be stored.</summary>
    public void Share(string run, Plan plan)
    {
        foreach (var unused in _known.Where(each => !each.Value.TryGetTarget(out _)))
            _known.TryRemove(unused);
        _known[run] = new WeakReference<Plan>(plan);
    }

    /// <exception cref="InvalidDataException">This silo cannot play the run.</exception>
    public async Task<Plan> Get(string run)
    {
        if (_known.TryGetValue(run, out var known) && known.TryGetTarget(out var shared))
            return shared;
        var plan = await Task.Run(() => Read(run));
        Share(run, plan);
        return plan;
    }

    private InvalidDataException OtherVersion() => CannotPlay(
        "would play this experiment differently. Run one version of PsOrleans on the client and on every silo.");

    private InvalidDataException CannotPlay(string cause) => new($"the silo at {silo.SiloAddress.Endpoint} {cause}");

    private async Task<Plan> Read(string run)
    {
        var json = await store.ReadDescription(run) ?? throw ServingException.NoSuch("experiment", run);
        var description = JsonNode.Parse(json)!.AsObject();
        foreach (var plugin in RunDescription.TakePlugins(description))
            RequireInstalled(plugin);
        try
        {
            Dictionary<string, RewardTable> tables = [];
            foreach (var hash in RunDescription.Tables(description))
            {
                tables[hash] = await store.ReadTable(hash)
                    ?? throw new InvalidDataException("its table is not stored here. Run it again.");
            }

            var experiment = new DescriptionReader(catalog, (hash, _) => tables[hash]).Read<Experiment>(description, default);
            var key = RunKey.Of(experiment, RunKey.IsLive(run));
            return run == key || run == RunKey.WithFineShards(key)
                ? new Plan(experiment, isCoarse: run == key)
                : throw OtherVersion();
        }
        catch (BadInputException)
        {
            throw OtherVersion();
        }
    }

    private void RequireInstalled(Plugin wanted)
    {
        var installed = Plugin.Of(catalog.Kinds).FirstOrDefault(plugin => plugin.Name == wanted.Name)
            ?? throw CannotPlay($"lacks the plug-in {wanted.Name}. Start every silo with --plugin and its {wanted.Name}.dll.");
        if (installed != wanted)
        {
            throw CannotPlay(
                $"has build {installed.Build} of the plug-in {wanted.Name}, and this run needs {wanted.Build}. "
                + "Copy the same files to every silo, and start it again.");
        }
    }
}
