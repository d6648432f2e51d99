using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PsOrleans.Bandits;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>A cluster of one silo inside this process. It needs no set-up and no fixed port, and logs nothing.</summary>
internal sealed class EmbeddedSilo(IHost host, SqliteDatabase database) : IAsyncDisposable
{
    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    public PlanCache Plans => host.Services.GetRequiredService<PlanCache>();

    /// <param name="databasePath">The SQLite file, which no other process may be using.</param>
    /// <param name="catalog">The models and policies that descriptions may name.</param>
    /// <param name="threads">How many threads simulate.</param>
    public static async Task<EmbeddedSilo> StartAsync(string databasePath, Catalog catalog, int threads)
    {
        var opening = Task.Run(() => new SqliteDatabase(databasePath));
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Services.AddGrainServices(() => opening.Result, catalog, threads);
        builder.UseOrleans(silo => silo.UseSingleSilo()

            // No call can be lost within a process, and one that spans a laptop's sleep must not fail the run.
            .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromDays(7)));

        var host = builder.Build();
        try
        {
            await Task.WhenAll(opening, host.StartAsync());

            // A run that was killed is still marked as running, but this silo resumes none by itself.
            await host.Services.GetRequiredService<IExperimentStore>().CancelAll();
            return new EmbeddedSilo(host, await opening);
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
        database.Dispose();
    }
}
