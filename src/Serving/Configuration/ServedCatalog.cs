using BitFaster.Caching.Lru;

namespace PsOrleans.Serving;

/// <summary>The models and policies of a catalog that can be served.</summary>
internal sealed class ServedCatalog(Catalog catalog)
{
    // Few models are so long, and those would take much memory.
    private const int MaxCachedModelLength = 2000;
    private const int MaxCachedModels = 4096;

    private readonly ConcurrentLru<string, IServedModel> _models = new(MaxCachedModels);

    public Catalog Catalog => catalog;

    public IReadOnlyList<Type> Models { get; } = [.. catalog.KindsOf(typeof(IServedModel))];

    public IReadOnlyList<Type> Policies { get; } = [.. catalog.KindsOf(typeof(BayesianPolicy)), typeof(UniformRandom)];

    /// <summary>Reads the model of a posterior. Many arms have the same one, so it is cached.</summary>
    public IServedModel ReadModel(string json) => json.Length <= MaxCachedModelLength
        ? _models.GetOrAdd(json, Parse, catalog)
        : Parse(json, catalog);

    public void Require(Model model, Field at) => Require(Models, model.GetType(), at);

    public void Require(Policy policy, Field at) => Require(Policies, policy.GetType(), at);

    private static IServedModel Parse(string json, Catalog catalog) => (IServedModel)catalog.ReadWritten<Model>(json);

    private static void Require(IReadOnlyList<Type> served, Type type, Field at)
    {
        if (served.Contains(type))
            return;
        var choices = string.Join(", ", served.Select(KindAttribute.Of));
        throw at.Error($"{KindAttribute.Of(type)} cannot be served. Choose from: {choices}.");
    }
}
