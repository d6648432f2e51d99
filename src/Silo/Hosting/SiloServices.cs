using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Grains;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

internal static class SiloServices
{
    /// <summary>Adds all that the grains need. The caller disposes of the database, after the silo.</summary>
    /// <param name="services">The silo's services.</param>
    /// <param name="database">Gives the database, when it is first needed.</param>
    /// <param name="catalog">The models and policies that descriptions may name.</param>
    /// <param name="threads">How many threads simulate.</param>
    /// <param name="clock">The time by which windows close; by default the system's.</param>
    public static IServiceCollection AddGrainServices(
        this IServiceCollection services, Func<Database> database, Catalog catalog, int threads, TimeProvider? clock = null)
    {
        services.AddPlacementDirector<NamedSiloPlacement, NamedSiloDirector>();
        services.TryAddSingleton(new AgentTraffic(isCounted: false));
        return services
            .AddSingleton<TimeProvider, MonotonicTime>()
            .AddSingleton(_ => new Purger(database()))
            .AddSingleton<IExperimentStore>(_ => new ExperimentStore(database()))
            .AddSingleton<IJournal>(provider => ActivatorUtilities.CreateInstance<Journal>(provider, database()))
            .AddSingleton<ITenantStore>(provider => ActivatorUtilities.CreateInstance<TenantStore>(provider, database()))
            .AddSingleton(new SimulationThreads(threads))
            .AddSingleton<PlanCache>()
            .AddSingleton(WorkerOnEachSilo)
            .AddSingleton(catalog)
            .AddSingleton<ServedCatalog>()
            .AddSingleton<IArmGrains, ArmGrains>()
            .AddSingleton(provider => provider.GetRequiredService<AgentServices>().Shares)
            .AddHostedService<MemorySweep>()
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<AgentServices>(provider, clock ?? TimeProvider.System));
    }

    private static WorkerDirectory WorkerOnEachSilo(IServiceProvider services)
    {
        var cluster = services.GetRequiredService<ISiloStatusOracle>();
        var grains = services.GetRequiredService<IGrainFactory>();
        return () => cluster.GetApproximateSiloStatuses(onlyActive: true)
            .Keys.Select(silo => grains.GetGrain<IWorkerGrain>(silo.ToParsableString()));
    }
}
