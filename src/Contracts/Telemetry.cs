using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace PsOrleans.Contracts;

/// <summary>The source of the product's spans and metrics.</summary>
internal static class Telemetry
{
    public const string Name = "PsOrleans";

    public static ActivitySource Source { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    /// <summary>Starts a span that outlives the call that starts it. It names its parent, and does not stay current.</summary>
    public static Activity? Start(string name, string? traceParent)
    {
        var current = Activity.Current;
        var span = Source.StartActivity(name, ActivityKind.Internal, traceParent);
        Activity.Current = current;
        return span;
    }
}
