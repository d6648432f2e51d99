namespace PsOrleans.Bandits;

/// <summary>Input that cannot be used, with where it is, why, and how to fix it.</summary>
/// <param name="place">A field such as <c>arms[1].gamma</c>, or a file and line. Empty for the input as a whole.</param>
/// <param name="problem">The cause and the fix.</param>
public sealed class BadInputException(string place, string problem)
    : Exception(string.IsNullOrEmpty(place) ? problem : $"{place}: {problem}")
{
    /// <summary>A field such as <c>arms[1].gamma</c>, or a file and line. Empty for the input as a whole.</summary>
    public string Place { get; } = place;

    /// <summary>The cause and the fix.</summary>
    public string Problem { get; } = problem;

    /// <summary>Whether the place names its file already, as an error in a table inside an experiment does.</summary>
    internal bool IsInFile { get; private init; }

    internal static BadInputException InFile(string place, string problem) => new(place, problem) { IsInFile = true };
}
