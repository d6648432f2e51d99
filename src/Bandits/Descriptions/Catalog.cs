using System.Collections.Immutable;
using System.Text.Json.Nodes;

namespace PsOrleans.Bandits;

/// <summary>The kinds of model and policy that a description may name.</summary>
public sealed class Catalog
{
    private readonly ImmutableList<Type> _types;

    private Catalog(ImmutableList<Type> types) => _types = types;

    /// <summary>Every model and policy of this library.</summary>
    public static Catalog BuiltIn { get; } = new(
    [
        typeof(Ar1Model),
        typeof(ModulatedModel),
        typeof(LogisticModel),
        typeof(LinearModel),
        typeof(AutoModel),
        typeof(ContextualModel),
        typeof(PiecewiseModel),
        typeof(TableModel),
        typeof(PredictiveSampling),
        typeof(ThompsonSampling),
        typeof(PredictiveUcb),
        typeof(PredictiveIds),
        typeof(Greedy),
        typeof(UniformRandom),
        typeof(FixedArm),
        typeof(NaiveThompson),
        typeof(Ucb1),
        typeof(DiscountedUcb),
        typeof(SlidingWindowUcb),
        typeof(Rexp3),
        typeof(DiscountedThompson),
        typeof(SlidingWindowThompson),
        typeof(DynamicThompson),
        typeof(ChangepointThompson),
        typeof(ResetThompson),
        typeof(DetectingThompson),
        typeof(GlrKlUcb),
    ]);

    /// <summary>For reading records that name no model and no policy.</summary>
    internal static Catalog Empty { get; } = new([]);

    /// <summary>The model of a served agent that names none.</summary>
    internal static Model DefaultModel { get; } = new AutoModel();

    internal IReadOnlyList<Type> Kinds => _types;

    /// <summary>This catalog and a model of your own, whose settable properties become its keys.</summary>
    public Catalog WithModel<TModel>()
        where TModel : Model => With<Model>(typeof(TModel));

    /// <summary>This catalog and a policy of your own, whose settable properties become its keys.</summary>
    public Catalog WithPolicy<TPolicy>()
        where TPolicy : Policy => With<Policy>(typeof(TPolicy));

    /// <summary>The registered models or policies.</summary>
    internal IEnumerable<Type> KindsOf(Type family) => _types.Where(family.IsAssignableFrom);

    /// <summary>This catalog and those of the types that it lacks.</summary>
    internal Catalog With(IEnumerable<Type> kinds) => new([.. _types.Union(kinds)]);

    /// <summary>Reads back what <see cref="DescriptionWriter"/> wrote.</summary>
    internal T ReadWritten<T>(string json, Func<string, RewardTable>? tableByHash = null) =>
        new DescriptionReader(this, (hash, _) => tableByHash?.Invoke(hash)).Read<T>(JsonNode.Parse(json), default);

    private Catalog With<TFamily>(Type type) => KindsOf(typeof(TFamily)).Select(KindAttribute.Of).Contains(KindAttribute.Of(type))
        ? throw new ArgumentException($"The kind '{KindAttribute.Of(type)}' is already taken.", nameof(type))
        : new Catalog(_types.Add(type));
}
