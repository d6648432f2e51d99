namespace PsOrleans.Tests;

public class PluginKindsTests
{
    [Theory]
    [InlineData(typeof(WithFloat), "Single of WithFloat.Rate")]
    [InlineData(typeof(WithArray), "Double[] of WithArray.Rates")]
    [InlineData(typeof(Positional), "constructor with no parameters")]
    [InlineData(typeof(Taken), "'Sw_Ucb' of Taken is taken")]
    [InlineData(typeof(PluginKindsTests), "neither Model nor Policy")]
    public void A_kind_that_a_description_cannot_hold_is_refused(Type kind, string message) =>
        Check.Refused(() => Catalog.BuiltIn.WithKinds([kind], default), message);

    [Fact]
    public void A_kind_within_another_counts_among_an_experiments_plugins()
    {
        var catalog = Catalog.BuiltIn.WithKinds([typeof(Wrapper)], default);
        var policy = catalog.ReadWritten<Policy>(Make.Json("{ kind: wrapper, inner: ts, stages: [{ steps: 5 }] }"));
        Assert.Equal([typeof(Wrapper), typeof(ThompsonSampling)], Plugin.KindsIn(policy));
        Assert.Equal("PsOrleans.Tests.Unit", Assert.Single(Plugin.Of(Make.Experiment(Make.Durability, 1, 1, policy).Kinds)).Name);
        Assert.Empty(Plugin.Of(Catalog.BuiltIn.Kinds));
    }

    private abstract record Own : Policy
    {
        protected internal override Agent Create(Setting setting) => new UniformRandom().Create(setting);
    }

    private sealed record WithFloat : Own
    {
        public float Rate { get; init; }
    }

    private sealed record WithArray : Own
    {
        public double[]? Rates { get; init; }
    }

    private sealed record Positional(double Rate) : Own;

    [Kind("Sw_Ucb")]
    private sealed record Taken : Own;

    [Kind("wrapper")]
    private sealed record Wrapper : Own
    {
        public Policy? Inner { get; init; }

        public IReadOnlyList<Stage>? Stages { get; init; }
    }

    private sealed record Stage
    {
        public int? Steps { get; init; }
    }
}
