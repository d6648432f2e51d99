using System.Diagnostics.CodeAnalysis;
using static System.FormattableString;

namespace PsOrleans.Bandits;

/// <summary>
/// The path of a value in a description, such as <c>arms[1].gamma</c>. Its methods validate that value, and throw a
/// <see cref="BadInputException"/> that names the path.
/// </summary>
/// <param name="path">The path. The default value stands for the description as a whole.</param>
public readonly struct Field(string? path)
{
    /// <summary>The field with this key inside this one.</summary>
    public Field this[string key] => new(string.IsNullOrEmpty(path) ? key : $"{path}.{key}");

    /// <summary>An item of this list, from 0.</summary>
    public Field this[int index] => new($"{path}[{index}]");

    /// <summary>Makes the exception for an error in this field.</summary>
    /// <param name="problem">The cause and the fix.</param>
    public BadInputException Error(string problem) => new(ToString(), problem);

    /// <summary>Fails with <paramref name="problem"/> unless the condition holds.</summary>
    public void Require([DoesNotReturnIf(false)] bool condition, string problem)
    {
        if (!condition)
            throw Error(problem);
    }

    /// <summary>Fails if there is a value and it is outside the closed range.</summary>
    public void RequireBetween(double? value, double low, double high)
    {
        if (value is { } given && !(given >= low && given <= high))
            throw Error($"{Show(given)} is out of range. Give a value from {Show(low)} to {Show(high)}.");
    }

    /// <inheritdoc/>
    public override string ToString() => path ?? "";

    internal void RequireAtMost(double count, long limit, string things)
    {
        if (count > limit)
            throw Error(Invariant($"there are {count:N0} {things}, and the limit is {limit:N0}. Use fewer."));
    }

    internal void RequireEachBetween(IReadOnlyList<double> values, double low, double high)
    {
        for (var i = 0; i < values.Count; i++)
        {
            if (!(values[i] >= low && values[i] <= high))
                this[i].RequireBetween(values[i], low, high);
        }
    }

    internal void RequireOneEach(int count, int wanted, string things)
    {
        if (count != wanted)
            throw Error($"the list has {count}, but the number of {things} is {wanted}. Give one for each.");
    }

    internal void RequireRange(IReadOnlyList<double>? range) => Require(
        range is null || (range is [>= -Limits.Reward and var low, <= Limits.Reward and var high] && low < high),
        "this is not a range. Give the lowest and the highest reward, in that order, such as [0, 1].");

    internal void RequireName(string? name)
    {
        if (name is null)
            return;
        Require(!string.IsNullOrWhiteSpace(name), "the name is empty. Give one, or leave the key out.");
        RequireAtMost(name.EnumerateRunes().Count(), Limits.NameLength, "characters in the name");
        Require(!name.Any(char.IsControl), "the name holds a control character, such as a line break. Remove it.");
    }

    internal void RequireDistinct(IEnumerable<string> names, string things)
    {
        var seen = new HashSet<string>();
        if (names.FirstOrDefault(name => !seen.Add(name)) is { } twice)
            throw Error($"two {things} are named '{twice}'. Give each a name of its own.");
    }

    private static string Show(double value) =>
        double.IsInteger(value) && Math.Abs(value) < 1e11 ? Invariant($"{value:N0}") : Invariant($"{value:g15}");
}
