using System.Text.Json.Serialization;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

public sealed class StoredFormatRuleTests
{
    [Fact]
    public void A_stored_property_must_state_its_key()
    {
        var error = Assert.Throws<InvalidOperationException>(() => new StoredFormat<Unnamed>().Write(new(1)));
        Assert.Contains("must state its key", error.Message);
    }

    [Fact]
    public void Earlier_formats_are_upgraded_in_turn_and_a_later_one_is_refused()
    {
        var format = new StoredFormat<Length>(
            value => value["centimetres"] = 100 * (int)value["metres"]!,
            value => value["millimetres"] = 10 * (int)value["centimetres"]!);

        Assert.Equal(new Length(2000), format.Read("""{"format":1,"value":{"metres":2}}"""));
        Assert.Equal(new Length(20), format.Read("""{"format":2,"value":{"centimetres":2}}"""));
        Assert.Equal("""{"format":3,"value":{"millimetres":2}}""", format.Write(new Length(2)));
        Assert.Equal(Refusal.Unavailable, Assert.Throws<ServingException>(() => format.Read("""{"format":4}""")).Reason);
    }

    private sealed record Unnamed(int Count);

    private sealed record Length([property: JsonPropertyName("millimetres")] int Millimetres)
    {
        public double Metres => Millimetres / 1000.0;
    }
}
