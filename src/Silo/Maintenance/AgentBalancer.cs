using System.Data;
using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using Orleans.Runtime.Placement;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>
/// Publishes a silo's load, and has Orleans migrate busy agents to silos with much less. Orleans' own rebalancer evens out counts
/// of activations, most of which are arms that see no request, and needs every silo to run it, which 0.1.0 does not.
/// </summary>
internal sealed class AgentBalancer(PostgresDatabase database, AgentTraffic traffic, ILocalSiloDetails silo) : BackgroundService
{
    // An imbalance must last for so many rounds. That ignores a burst, and gives earlier moves time to show in the loads.
    private const int RoundsBeforeMoving = 3;

    private const string PublishAndReadLoads = $"""
        WITH published AS (UPDATE silos SET load = @4 WHERE {MembershipTable.IsSilo})
        SELECT address, port, generation, load FROM silos
        WHERE cluster = @0 AND status = @5 AND load IS NOT NULL AND NOT {MembershipTable.IsSilo}
            AND alive > now() - interval '5 s'
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    private int _unevenRounds;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval);
        var roundStart = Stopwatch.GetTimestamp();
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var seconds = Stopwatch.GetElapsedTime(roundStart).TotalSeconds;
            roundStart = Stopwatch.GetTimestamp();
            try
            {
                await Balance(seconds).WaitAsync(stoppingToken);
            }
            catch (ServingException)
            {
                _unevenRounds = 0;
            }
        }
    }

    private async Task Balance(double seconds)
    {
        // A live trial's agent is gone before a move would help.
        var agents = traffic.Take().FindAll(each => AgentKey.Parse($"{each.Agent.GrainId.Key}").Tenant != Tenant.OfTrials);
        var loads = agents.ConvertAll(each => each.Requests / seconds);
        var others = await database.Control(session => session.Query(
            PublishAndReadLoads,
            row => (Address: MembershipTable.ReadAddress(row), Load: row.GetDouble("load")),
            [.. MembershipTable.KeyOf(silo.SiloAddress), loads.Sum(), (int)SiloStatus.Active]));

        var moves = Rebalancing.Plan(loads, others.ConvertAll(other => other.Load), Random.Shared);
        _unevenRounds = moves is [] ? 0 : _unevenRounds + 1;
        if (_unevenRounds < RoundsBeforeMoving)
            return;

        // The grain answers the requests that it has begun, and Orleans forwards the others.
        _unevenRounds = 0;
        foreach (var (agent, target) in moves)
            agents[agent].Agent.Migrate(new() { [IPlacementDirector.PlacementHintKey] = others[target].Address });
    }
}
