using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What <see cref="Analysis.Fit"/> found.</summary>
public sealed class FitResult
{
    private readonly FitReport _report;
    private readonly Action<string> _notice;

    internal FitResult(FitReport report, Action<string> notice)
    {
        _report = report;
        _notice = notice;
    }

    /// <summary>The answer in plain words, for people to read.</summary>
    public string Conclusion => _report.Conclusion.ToString();

    /// <summary>The arm that is clearly the best at the end of the file, or null if none is.</summary>
    public string? Leader => _report.Leader;

    /// <summary>The arms, in the file's order.</summary>
    public IReadOnlyList<FittedArm> Arms => _report.Arms;

    /// <summary>The fitted arms as a model, to simulate or to use as an agent's prior.</summary>
    public Ar1Model Model => _report.Model;

    /// <summary>Writes the report, and the request bodies that start an agent from the file.</summary>
    /// <exception cref="BadInputException">The folder is in use, or another file already has one of the names.</exception>
    public void Save(string folder) => OutputFolder.Save(folder, _report.Fingerprint, _report.Files(steps: []), _notice);
}

/// <summary>One arm of a file.</summary>
public sealed record FittedArm
{
    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>How many rewards it has.</summary>
    public required long Observations { get; init; }

    /// <summary>The mean reward of a play.</summary>
    public required double Average { get; init; }

    /// <summary>
    /// How many of the file's steps it takes for half of a change in its mean to fade, or null if no drift is seen.
    /// </summary>
    public required double? HalfLife { get; init; }

    /// <summary>The same in seconds, where the file has times.</summary>
    public required double? HalfLifeSeconds { get; init; }
}
