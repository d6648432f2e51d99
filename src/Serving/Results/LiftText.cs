using System.Globalization;

namespace PsOrleans.Serving;

/// <summary>A lift's three numbers for people, to the digits that show its interval's half-width to two figures.</summary>
internal sealed record LiftText(string Mean, string Low, string High)
{
    private const int MaxDecimals = 12;

    /// <param name="lift">The lift.</param>
    /// <param name="inPoints">Whether to give percentage points.</param>
    public static LiftText Of(Lift lift, bool inPoints)
    {
        var scale = inPoints ? 100 : 1;
        var width = scale * (lift.High > lift.Low ? lift.High - lift.Low : Math.Abs(lift.Mean));
        var fewest = inPoints ? 1 : 0;
        var decimals = width > 0 ? (int)Math.Clamp(1 - Math.Floor(Math.Log10(width / 2)), fewest, MaxDecimals) : fewest;
        return new LiftText(Show(lift.Mean), Show(lift.Low), Show(lift.High));

        // Adding 0 turns −0 into 0.
        string Show(double value) =>
            (Math.Round(scale * value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−');
    }
}
