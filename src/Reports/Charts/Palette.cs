namespace PsOrleans.Reports;

/// <summary>How a series is told apart from others: by colour, and by a marker and dashes that also work in grey.</summary>
internal readonly record struct Pen(string Colour, int Marker = 0, int Dashes = 0)
{
    public static Pen Black { get; } = new("#000000");

    public static Pen Grey { get; } = new("#777777");

    /// <summary>For a level that the data is compared with.</summary>
    public static Pen Reference { get; } = Black with { Dashes = 1 };

    public Stroke Stroke => Stroke.All[Dashes % Stroke.All.Count];
}

/// <summary>Gives each policy one pen for a whole report. The commonest have the same pen in every report.</summary>
internal sealed class Palette
{
    // Okabe and Ito's colours and some of Tol's, which stay distinct with the common kinds of colour blindness.
    private static readonly string[] Colours =
        ["#0072B2", "#D55E00", "#009E73", "#777777", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#332288", "#999933"];

    // Tol's vibrant set, so that an arm is not mistaken for a policy.
    private static readonly string[] ArmColours =
        ["#EE3377", "#33BBEE", "#332288", "#EE7733", "#009988", "#999999", "#CC3311", "#000000"];

    private static readonly string[] Reserved = ["ps", "ts", "greedy", "random"];

    private readonly Dictionary<string, int> _indices;

    public Palette(IEnumerable<string> policies) =>
        _indices = Reserved.Union(policies).Index().ToDictionary(policy => policy.Item, policy => policy.Index);

    public Pen this[string policy] => At(_indices[policy]);

    public static int ArmPens => ArmColours.Length;

    public static Pen OfArm(int index) => new(ArmColours[index % ArmPens]);

    // Once the colours run out, those that are not reserved are reused with other dashes.
    private static Pen At(int index)
    {
        var (cycle, free) = Math.DivRem(Math.Max(0, index - Reserved.Length), Colours.Length - Reserved.Length);
        return new Pen(Colours[index < Reserved.Length ? index : Reserved.Length + free], Marker: index, Dashes: cycle);
    }
}
