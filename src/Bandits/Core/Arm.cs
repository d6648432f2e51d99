using System.Globalization;

namespace PsOrleans.Bandits;

/// <summary>What the arms of every model have in common.</summary>
[Shorthand(nameof(Name))]
public record Arm
{
    /// <summary>The arm's name. Defaults to its position, from "1".</summary>
    public string? Name { get; init; }

    /// <summary>How many independent copies of this arm there are. Copies of "coin" are "coin-1", "coin-2" and so on.</summary>
    public int? Count { get; init; }

    /// <summary>Served agents only. A paused arm is never chosen, and keeps what was learned about it.</summary>
    [ServingOnly]
    public bool? Paused { get; init; }

    /// <summary>Served agents only. The lowest probability with which this arm is chosen. It overrides the agent's.</summary>
    [ServingOnly]
    public double? MinProbability { get; init; }

    /// <summary>The arm as its model sees it.</summary>
    internal Arm WithoutServingRules() => this with { Paused = null, MinProbability = null };

    internal static string DefaultName(int index) => (index + 1).ToString(CultureInfo.InvariantCulture);
}
