using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Purges the rows of deleted agents, and has idle agents prune their journals.</summary>
internal sealed class StorageCleanup(
    Database database,
    Purger purger,
    IGrainFactory grains,
    ISiloStatusOracle cluster,
    ILogger<StorageCleanup> log,
    AgentServices agents) : PeriodicClusterTask(cluster, log, Interval)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    // A live trial's agent that has been idle for this long was left by a crash. An agent with no name counts as deleted.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    public override async Task RunOnce(CancellationToken stopping)
    {
        var now = DateTimeOffset.FromUnixTimeMilliseconds(agents.Time.Proven);
        var deleted = await database.Write(session =>
        {
            session.Execute(
                "UPDATE agents SET name = NULL WHERE tenant = @0 AND position > 0 AND time < @1",
                Tenant.OfTrials,
                (now - AbandonedAfter).ToUnixTimeMilliseconds());
            return session.Query("SELECT number FROM agents WHERE name IS NULL", row => row.GetInt64(0));
        });
        await purger.Purge(deleted.TakeWhile(_ => !stopping.IsCancellationRequested));

        // An agent that is active prunes by itself, and is seldom found here.
        var overdue = await database.Read(session => session.Query(
            $"""
            SELECT tenant, name FROM agents WHERE retention IS NOT NULL AND @0 - retention > (
                SELECT time FROM journal WHERE agent = agents.number AND kind <> {(int)EntryKind.Change}
                ORDER BY position LIMIT 1)
            """,
            row => new AgentKey(row.GetInt64(0), row.GetString(1)),
            (now - Interval).ToUnixTimeMilliseconds()));
        foreach (var agent in overdue.TakeWhile(_ => !stopping.IsCancellationRequested))
            await agent.In(grains).Checkpoint().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
