using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace PsOrleans.Bandits;

/// <summary>What an experiment measured.</summary>
/// <param name="Name">The experiment's name.</param>
/// <param name="Seed">The seed that reproduces it.</param>
/// <param name="Cells">Every policy in every environment, environment by environment.</param>
/// <param name="Comparisons">Every policy against the best one in its environment.</param>
public sealed record ExperimentResult(string Name, long Seed, IReadOnlyList<Cell> Cells, IReadOnlyList<Comparison> Comparisons)
{
    internal IReadOnlyList<TallyReader> Tallies { get; init; } = [];

    /// <summary>The paired difference between any two policies in an environment, all given by name.</summary>
    /// <exception cref="ArgumentException">There is no such environment or policy.</exception>
    public Comparison Compare(string environment, string policy, string against) =>
        Tallies.Select(summary => summary.Compare(environment, policy, against)).FirstOrDefault(found => found is not null)
        ?? throw new ArgumentException($"There are no cells for '{policy}' and '{against}' in '{environment}'.");
}

/// <summary>One policy in one environment. Figures are per step, and null if not asked for or not defined.</summary>
public sealed record Cell
{
    /// <summary>The environment's name.</summary>
    public required string Environment { get; init; }

    /// <summary>The policy's name.</summary>
    public required string Policy { get; init; }

    /// <summary>Whether higher or lower rewards are better.</summary>
    public required Goal Goal { get; init; }

    /// <summary>The steps in a trial.</summary>
    public required long Horizon { get; init; }

    /// <summary>How many trials the figures average.</summary>
    public required long Trials { get; init; }

    /// <summary>The values that sweeps gave the environment, by field.</summary>
    public required IReadOnlyDictionary<string, JsonNode?> Sweep { get; init; }

    /// <summary>The values that sweeps gave the policy, if any did.</summary>
    internal PolicySweep? PolicySweep { get; init; }

    /// <summary>The policy's parameters, as resolved.</summary>
    public required JsonObject Parameters { get; init; }

    /// <summary>The true mean of the arm played, which estimates the reward without bias and with less noise.</summary>
    public Estimate? Reward { get; init; }

    /// <summary>How far the reward falls short of each benchmark.</summary>
    public Regret? Regret { get; init; }

    /// <summary>The share of steps on which another arm had a strictly better posterior mean.</summary>
    public Estimate? Exploration { get; init; }

    /// <summary>Each arm's share of the plays, by name.</summary>
    public IReadOnlyDictionary<string, Estimate>? Share { get; init; }

    /// <summary>The same figures over time.</summary>
    [JsonIgnore]
    public IReadOnlyList<Curve> Curves { get; init; } = [];
}

/// <summary>A benchmark's reward less the policy's. Under <see cref="Goal.Minimize"/> it is the other way round.</summary>
/// <param name="Hindsight">Against an oracle that has seen every arm's past rewards.</param>
/// <param name="Foresight">Against an oracle that sees every arm's future rewards.</param>
/// <param name="Dynamic">Against an oracle that knows the current true means.</param>
public sealed record Regret(Estimate? Hindsight, Estimate? Foresight, Estimate? Dynamic);

/// <summary>A policy's reward per step less another's, paired trial by trial.</summary>
/// <param name="Environment">The environment's name.</param>
/// <param name="Policy">The policy's name.</param>
/// <param name="Against">The other policy's name.</param>
/// <param name="Mean">The mean difference.</param>
/// <param name="Se">Its standard error.</param>
public sealed record Comparison(string Environment, string Policy, string Against, double Mean, double Se);

/// <summary>A measure over time. Each value is the average over all steps up to its point.</summary>
/// <param name="Measure">The figure's path in a cell, such as <c>reward</c>, <c>regret.dynamic</c> or <c>share</c>.</param>
/// <param name="Arm">The arm's name, for a share.</param>
/// <param name="Steps">The steps played at each point.</param>
/// <param name="Values">The average at each point.</param>
public sealed record Curve(string Measure, string? Arm, IReadOnlyList<long> Steps, IReadOnlyList<Estimate> Values)
{
    /// <summary>The average over only the steps since the point before.</summary>
    public double Recent(int point) => point == 0
        ? Values[0].Mean
        : ((Values[point].Mean * Steps[point]) - (Values[point - 1].Mean * Steps[point - 1])) / (Steps[point] - Steps[point - 1]);
}
