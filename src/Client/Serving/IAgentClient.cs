using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Client;

/// <summary>
/// One served agent. A call returns once what it did is stored. Calls are retried while the server is unavailable, and take
/// effect once: where you give no id, the client makes one before the first try.
/// </summary>
/// <remarks>Some members have a default body, so that your own implementations keep compiling as it grows.</remarks>
public interface IAgentClient
{
    /// <summary>
    /// Creates the agent, or replaces its settings with these. It keeps its other arms, and what it has learned.
    /// </summary>
    Task<AgentState> PutAsync(Model model, AgentSettings? settings = null, CancellationToken cancellation = default);

    /// <summary>The same for the <c>auto</c> model with arms of these names.</summary>
    Task<AgentState> PutAsync(IEnumerable<string> arms, AgentSettings? settings = null, CancellationToken cancellation = default);

    /// <summary>Changes some settings by a JSON merge patch, in which null returns one to its default.</summary>
    Task<AgentState> PatchAsync(JsonObject patch, CancellationToken cancellation = default) => throw new NotSupportedException();

    /// <summary>
    /// Adds a named arm of the type that the agent's model lists, or changes its parameters. A plain <see cref="Arm"/> with only
    /// <see cref="Arm.Paused"/> or <see cref="Arm.MinProbability"/> changes just those.
    /// </summary>
    Task<AgentState> PutArmAsync(Arm arm, CancellationToken cancellation = default);

    /// <summary>Removes an arm. If there is none, it does nothing.</summary>
    Task DeleteArmAsync(string arm, CancellationToken cancellation = default);

    /// <summary>Chooses an arm.</summary>
    Task<Decision> DecideAsync(DecisionRequest? request = null, CancellationToken cancellation = default);

    /// <summary>Makes up to 10,000 decisions in one call, in order. If one request is bad, it makes none.</summary>
    Task<IReadOnlyList<Decision>> DecideManyAsync(
        IEnumerable<DecisionRequest> requests, CancellationToken cancellation = default) => throw new NotSupportedException();

    /// <summary>Reports what a decision earned. After a retry the status may be Duplicate, if the first try was stored.</summary>
    Task<RewardStatus> RewardAsync(string decision, double value, CancellationToken cancellation = default);

    /// <summary>Reports what a subject's latest decision earned.</summary>
    async Task<RewardStatus> RewardSubjectAsync(string subject, double value, CancellationToken cancellation = default) =>
        (await RewardAsync([new Reward { Subject = subject, Value = value }], cancellation).ConfigureAwait(false))[0];

    /// <summary>Reports up to 10,000 rewards, and says what became of each.</summary>
    Task<IReadOnlyList<RewardStatus>> RewardAsync(IEnumerable<Reward> rewards, CancellationToken cancellation = default);

    /// <summary>
    /// Learns from up to 10,000 past rewards or totals, oldest first. A batch whose id was already used changes nothing.
    /// </summary>
    Task ObserveAsync(IEnumerable<Observation> observations, string? id = null, CancellationToken cancellation = default);

    /// <summary>The agent as its next decision will see it.</summary>
    Task<AgentState> GetStateAsync(CancellationToken cancellation = default);

    /// <summary>Which arm is best, and what each has earned.</summary>
    Task<AgentResults> GetResultsAsync(CancellationToken cancellation = default) => throw new NotSupportedException();

    /// <summary>Each change of its arms or settings, oldest first.</summary>
    IAsyncEnumerable<AgentChange> ReadChangesAsync(CancellationToken cancellation = default) => throw new NotSupportedException();

    /// <summary>Its model, with all its arms, and its settings, to change and put back.</summary>
    Task<(Model Model, AgentSettings Settings)> GetDescriptionAsync(CancellationToken cancellation = default);

    /// <summary>The decisions made at or after <paramref name="from"/> and before <paramref name="to"/>, oldest first.</summary>
    IAsyncEnumerable<LogRow> ReadLogAsync(
        DateTimeOffset? from = null, DateTimeOffset? to = null, CancellationToken cancellation = default);

    /// <summary>Deletes the agent with all its data. If there is none, it does nothing.</summary>
    Task DeleteAsync(CancellationToken cancellation = default);
}
