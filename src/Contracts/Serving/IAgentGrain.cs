using Orleans.Concurrency;

namespace PsOrleans.Contracts;

/// <summary>
/// One bandit instance. Every call is answered only once what it did is committed. A <c>traceParent</c> is the caller's span,
/// in W3C form. Refusals are <see cref="ServingException"/>s.
/// </summary>
[Alias("agent")]
internal interface IAgentGrain : IGrainWithStringKey
{
    /// <summary>Creates the agent from its description's JSON, or brings it up to that.</summary>
    [Alias("put")]
    Task<Change> Put(string description);

    /// <summary>Creates the agent from its description's JSON. If it exists, this changes nothing and gives null.</summary>
    [Alias("create")]
    Task<Change?> Create(string description);

    /// <summary>Changes the description by a JSON merge patch.</summary>
    [Alias("patch")]
    Task<Change> Patch(string patch);

    /// <param name="name">The arm's name.</param>
    /// <param name="parameters">Its JSON.</param>
    /// <param name="isInSeconds">
    /// Whether a half-life on the wall clock is a number, as in the records, and not a duration.
    /// </param>
    [Alias("put-arm")]
    Task<Change> PutArm(string name, string? parameters, bool isInSeconds = false);

    [Alias("delete-arm")]
    Task DeleteArm(string name);

    /// <summary>
    /// For a request with only the keys of the first release. Callers use <see cref="AgentGrainCalls.Decide"/>.
    /// </summary>
    [Alias("decide")]
    Task<Decision> DecidePlain(DecisionRequest request, string? traceParent);

    /// <summary>For the others, which the first release's silos would misread. They refuse this call instead.</summary>
    [Alias("decide-extended")]
    Task<Decision> DecideExtended(DecisionRequest request, string? traceParent);

    [Alias("decide-list")]
    Task<Immutable<Decision[]>> DecideList([Immutable] DecisionRequest[] requests, string? traceParent);

    [Alias("reward")]
    Task<Immutable<RewardStatus[]>> Reward([Immutable] Reward[] rewards, string? traceParent);

    /// <summary>Returns false if a batch of that id was already taken.</summary>
    [Alias("observe")]
    Task<bool> Observe(ObservationBatch batch, string? traceParent);

    [Alias("state")]
    Task<AgentState> GetState();

    /// <summary>The JSON that <see cref="Put"/> would take to leave the agent as it is.</summary>
    /// <param name="hasAllSettings">False from a caller of the first release, which refuses keys that it does not know.</param>
    [Alias("description")]
    Task<string> GetDescription(bool hasAllSettings);

    [Alias("results")]
    Task<AgentResults> GetResults();

    /// <param name="after">The position of the last change of the page before, or 0.</param>
    /// <param name="limit">The most changes to give.</param>
    [Alias("changes")]
    Task<ChangePage> GetChanges(long after, int limit);

    [Alias("history")]
    Task<AgentHistory> GetHistory();

    /// <summary>Finds the decisions made from one time and before another.</summary>
    [Alias("open-log")]
    Task<LogCursor> OpenLog(DateTimeOffset? from, DateTimeOffset? to);

    [Alias("read-log")]
    Task<LogPage> ReadLog(LogCursor cursor);

    /// <summary>
    /// Hands all that has settled to the arm grains, stores a snapshot, and prunes. The agent also does so by itself.
    /// </summary>
    [Alias("checkpoint")]
    Task Checkpoint();

    [Alias("delete")]
    Task Delete();

    /// <summary>Drops what is in memory, so that the next call starts from the database.</summary>
    [Alias("unload")]
    Task Unload();
}

internal static class AgentGrainCalls
{
    public static Task<Decision> Decide(this IAgentGrain agent, DecisionRequest request, string? traceParent) =>
        request is { Subject: null, ContextJson: null, NamedFeaturesJson: null, Count: null }
            ? agent.DecidePlain(request, traceParent)
            : agent.DecideExtended(request, traceParent);
}

/// <summary>Whether a thing was new, and the agent as it now is.</summary>
[GenerateSerializer, Immutable, Alias("change")]
internal sealed record Change([property: Id(0)] bool IsNew, [property: Id(1)] AgentState State);
