using System.Diagnostics;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Client;

/// <summary>
/// Runs experiments on a cluster, through its Orleans gateways. A run continues if its client disconnects. Every silo must have
/// any model or policy of your own as a plug-in. A refusal is a <see cref="ServingException"/>.
/// </summary>
public sealed class ExperimentClient : IAsyncDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    private readonly Connection _connection;

    /// <summary>A client that connects on first use.</summary>
    public ExperimentClient(ClientOptions options) => _connection = Connection.To(options);

    internal ExperimentClient(Connection connection) => _connection = connection;

    /// <summary>
    /// Whether every trial is played through real agent and arm grains. That is slow, and shows that serving behaves as
    /// simulated.
    /// </summary>
    public bool IsLive { get; init; }

    /// <summary>Gives a silo in this process the plan itself, in place of sending its tables.</summary>
    internal Action<string, Plan>? SharePlan { get; init; }

    /// <summary>Runs an experiment to its end, from whatever work is stored for it, or joins it if it is running.</summary>
    /// <param name="experiment">The experiment.</param>
    /// <param name="progress">Receives the run's progress several times a second.</param>
    /// <param name="cancellation">Stops the wait, but not the run. Use <see cref="CancelAsync"/> for that.</param>
    /// <exception cref="BadInputException">The experiment is not valid.</exception>
    /// <exception cref="ExperimentFailedException">The run failed, or was cancelled.</exception>
    public async Task<ExperimentRun> RunAsync(
        Experiment experiment, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        await Await(await Start(experiment, cancellation).ConfigureAwait(false), progress, cancellation).ConfigureAwait(false);

    /// <summary>The newest 1,000 runs, newest first.</summary>
    public async Task<IReadOnlyList<RunStatus>> ListAsync(CancellationToken cancellation = default) =>
        (await _connection.Call(grains => Archive(grains).List(), cancellation).ConfigureAwait(false)).Value;

    /// <summary>The one run that has this name, or whose id starts with this text, with its regret so far.</summary>
    public Task<RunStatus> FindAsync(string idOrName, CancellationToken cancellation = default) =>
        _connection.Call(grains => Archive(grains).Find(idOrName), cancellation);

    /// <summary>Stops that run, if it is running, once its finished work is stored.</summary>
    public async Task<RunStatus> CancelAsync(string idOrName, CancellationToken cancellation = default)
    {
        var run = await FindAsync(idOrName, cancellation).ConfigureAwait(false);
        return await _connection.Call(grains => Coordinator(grains, run.Id).Cancel(), cancellation).ConfigureAwait(false);
    }

    /// <summary>Stops that run, if it is running, and deletes it, with the tables that no other run uses.</summary>
    /// <returns>The run as it was.</returns>
    public async Task<RunStatus> DeleteAsync(string idOrName, CancellationToken cancellation = default)
    {
        var run = await FindAsync(idOrName, cancellation).ConfigureAwait(false);
        await _connection.Call(grains => Coordinator(grains, run.Id).Delete(), cancellation).ConfigureAwait(false);
        return run;
    }

    /// <inheritdoc/>
    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    internal async Task<Submission> Start(Experiment experiment, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(experiment);
        var id = RunKey.Of(experiment, IsLive);
        var plan = new Plan(experiment);
        var traceParent = Activity.Current?.Id;
        if (IsLive)
            RequireServable(plan);
        if (plan.HasFineShards)
        {
            if (await HasCoarseRun(id, cancellation).ConfigureAwait(false))
                plan = new Plan(experiment, isCoarse: true);
            else
                id = RunKey.WithFineShards(id);
        }

        if (SharePlan is null)
            await UploadTables(experiment, cancellation).ConfigureAwait(false);
        else
            SharePlan(id, plan);

        var description = RunDescription.Write(experiment);
        await _connection.Call(grains => Archive(grains).Add(id, plan.Name, description), cancellation).ConfigureAwait(false);
        var starting = _connection.Call(grains => Coordinator(grains, id).Start(traceParent), cancellation);
        return new Submission(id, plan, HasWork: await starting.ConfigureAwait(false));
    }

    internal async Task<ExperimentRun> Await(
        Submission run, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        RunStatus status;
        do
        {
            status = await _connection.Call(grains => Coordinator(grains, run.Id).Watch(WatchInterval), cancellation)
                .ConfigureAwait(false);
            progress?.Report(status.Progress);
        }
        while (status.State == RunState.Running);

        if (status.State != RunState.Finished)
        {
            throw new ExperimentFailedException(
                status.Error ?? "the run was cancelled. Running it again resumes from its stored work.");
        }

        var tallies = await ReadTallies(run, cancellation).ConfigureAwait(false);
        return new ExperimentRun(run.Plan.Summarize(tallies), status.Progress);
    }

    // Describing each cell as an agent throws if its model or policy cannot be served.
    private static void RequireServable(Plan plan)
    {
        var catalog = new ServedCatalog(Catalog.BuiltIn.With(plan.Experiment.Kinds));
        foreach (var environment in plan.Environments)
        {
            new Field("--live").Require(
                !environment.Policies.Any(policy => policy is BayesianPolicy { Assume: ContextualModel }),
                $"a live run sends no contexts, which contextual needs on '{environment.Name}'. Leave out --live.");
            for (var policy = 0; policy < environment.Policies.Count; policy++)
                AgentDescription.OfTrial(environment, policy, catalog);
        }
    }

    private static IArchiveGrain Archive(IGrainFactory grains) => grains.GetGrain<IArchiveGrain>(0);

    private static ICoordinatorGrain Coordinator(IGrainFactory grains, string id) => grains.GetGrain<ICoordinatorGrain>(id);

    // Whether the first release's coarser shards are stored for this experiment. The search matches every id that starts with
    // this one, so it is refused as ambiguous if the run with fine shards is stored as well.
    private async Task<bool> HasCoarseRun(string id, CancellationToken cancellation)
    {
        try
        {
            return (await FindAsync(id, cancellation).ConfigureAwait(false)).Id == id;
        }
        catch (ServingException refusal) when (refusal.Reason is Refusal.NotFound or Refusal.BadInput)
        {
            return refusal.Reason == Refusal.BadInput;
        }
    }

    private async Task UploadTables(Experiment experiment, CancellationToken cancellation)
    {
        foreach (var table in experiment.Environments.OfType<TableModel>().Select(model => model.Table).Distinct())
        {
            if (await _connection.Call(grains => Archive(grains).HasTable(table.Hash), cancellation).ConfigureAwait(false))
                continue;
            foreach (var chunk in TableChunk.Of(table))
                await _connection.Call(grains => Archive(grains).AddTable(chunk), cancellation).ConfigureAwait(false);
        }
    }

    private async Task<List<Tally>> ReadTallies(Submission run, CancellationToken cancellation)
    {
        List<Tally> tallies = [];
        while (tallies.Count < run.Plan.Environments.Count)
        {
            var page = await _connection.Call(grains => Archive(grains).Tallies(run.Id, tallies.Count), cancellation)
                .ConfigureAwait(false);
            if (page.Value is [])
                throw new ExperimentFailedException("its stored work is gone from the database.");
            tallies.AddRange(page.Value);
        }

        return tallies;
    }
}
