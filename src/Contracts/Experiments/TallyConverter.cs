using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>Lets Orleans send a tally, whose library knows nothing of Orleans.</summary>
[RegisterConverter]
internal sealed class TallyConverter : IConverter<Tally, TallySurrogate>
{
    public TallySurrogate ConvertToSurrogate(in Tally value) => new(value.Trials, value.Means, value.Squares);

    public Tally ConvertFromSurrogate(in TallySurrogate surrogate) => new(surrogate.Trials, surrogate.Means, surrogate.Squares);
}

[GenerateSerializer, Immutable, Alias("tally")]
internal readonly record struct TallySurrogate(
    [property: Id(0)] long Trials, [property: Id(1)] double[] Means, [property: Id(2)] double[] Squares);
