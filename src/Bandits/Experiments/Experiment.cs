using System.Security.Cryptography;
using System.Text;

namespace PsOrleans.Bandits;

/// <summary>Runs every policy in every environment for many trials. Each pair of a policy and an environment is a cell.</summary>
public sealed record Experiment
{
    /// <summary>The experiment's name in results.</summary>
    public string? Name { get; init; }

    /// <summary>The steps in a trial. Defaults to each environment's length, where it has one.</summary>
    public long? Horizon { get; init; }

    /// <summary>How many independent trials each cell averages.</summary>
    public long Trials { get; init; } = 1000;

    /// <summary>The seed of all random numbers. The same seed gives the same results.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>What to measure. Defaults to everything.</summary>
    public IReadOnlyList<Measure> Measures { get; init; } = Enum.GetValues<Measure>();

    /// <summary>The most points on a curve over time.</summary>
    public int Points { get; init; } = 200;

    /// <summary>The bandits.</summary>
    public required IReadOnlyList<Model> Environments { get; init; }

    /// <summary>The policies. All face the same random draws of each environment, so their differences are paired.</summary>
    public required IReadOnlyList<Policy> Policies { get; init; }

    /// <summary>Names the experiment's stored work. Anything that could change a tally changes it.</summary>
    internal string Fingerprint
    {
        get
        {
            var builds = string.Concat(Plugin.Of(Kinds).Select(plugin => $" {plugin.Build}"));
            var text = $"{Revision} {DescriptionWriter.ToJson(this)}{builds}";
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        }
    }

    /// <summary>The types of the models and policies that it names.</summary>
    internal IEnumerable<Type> Kinds => Plugin.KindsIn(Environments).Concat(Plugin.KindsIn(Policies)).Distinct();

    // The latest revision of the models that it plays, and of its policies with the models that they assume.
    private int Revision
    {
        get
        {
            var usual = Environments.Select(model => model.HasBelief ? model : model.DefaultAssumption).ToList();
            var ofPolicies = Policies.OfType<BayesianPolicy>()
                .SelectMany(policy => (policy.Assume is { } own ? [own] : usual).Select(policy.RevisionWith));
            return Environments.Select(model => model.Revision).Concat(ofPolicies).DefaultIfEmpty(1).Max();
        }
    }

    /// <summary>Reads an experiment from JSON, expanding its sweeps.</summary>
    /// <param name="json">The experiment, as <c>psorleans run</c> takes it.</param>
    /// <param name="catalog">The kinds of model and policy that it may name; by default the built-in ones.</param>
    /// <param name="openTable">
    /// Gives the table for the <c>file</c> of a <c>table</c> environment. This library opens no file itself, so the
    /// keys that say how to read one, such as <c>sheet</c>, have no effect.
    /// </param>
    /// <exception cref="BadInputException">The text is not a valid experiment.</exception>
    public static Experiment Parse(string json, Catalog? catalog = null, Func<string, RewardTable>? openTable = null) =>
        new ExperimentReader(catalog ?? Catalog.BuiltIn, openTable is null ? null : (file, _) => openTable(file))
            .Read(JsonTree.Parse(json).Root);

    /// <summary>Runs the experiment in this process. The result does not depend on the count of threads.</summary>
    /// <param name="threads">How many threads to use; by default one for each core.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="BadInputException">The experiment is not valid.</exception>
    public ExperimentResult Run(int? threads = null, CancellationToken cancellation = default)
    {
        var plan = new Plan(this);
        return plan.Summarize(plan.Environments.Select(environment => Enumerable.Range(0, environment.ShardCount)
            .AsParallel()
            .AsOrdered()
            .WithDegreeOfParallelism(threads ?? Environment.ProcessorCount)
            .WithCancellation(cancellation)
            .Select(shard => Simulator.Run(environment, shard, _ => cancellation.ThrowIfCancellationRequested()))
            .AsSequential()
            .Aggregate(Tally.Merge)));
    }
}

/// <summary>A group of figures that an experiment can report.</summary>
public enum Measure
{
    /// <summary>The mean reward per step.</summary>
    Reward,

    /// <summary>The hindsight, foresight and dynamic regret, where each exists.</summary>
    Regret,

    /// <summary>
    /// How often a policy plays an arm other than the one with the best posterior mean, and each arm's share of its plays.
    /// </summary>
    Exploration,
}
