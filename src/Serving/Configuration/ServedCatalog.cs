namespace PsOrleans.Serving;

/// <summary>The models and policies of a catalog that can be served.</summary>
internal sealed class ServedCatalog(Catalog catalog)
{
    public Catalog Catalog => catalog;

    public IReadOnlyList<Type> Models { get; } = [.. catalog.KindsOf(typeof(IServedModel))];

    public IReadOnlyList<Type> Policies { get; } = [.. catalog.KindsOf(typeof(BayesianPolicy)), typeof(UniformRandom)];

    public void Require(Model model, Field at) => Require(Models, model.GetType(), at);

    public void Require(Policy policy, Field at) => Require(Policies, policy.GetType(), at);

    private static void Require(IReadOnlyList<Type> served, Type type, Field at)
    {
        if (served.Contains(type))
            return;
        var choices = string.Join(", ", served.Select(KindAttribute.Of));
        throw at.Error($"{KindAttribute.Of(type)} cannot be served. Choose from: {choices}.");
    }
}
