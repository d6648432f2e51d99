using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What <see cref="Analysis.Evaluate"/> found.</summary>
public sealed class EvaluationResult
{
    private readonly EvaluationReport _report;
    private readonly Action<string> _notice;

    internal EvaluationResult(EvaluationReport report, LogEvaluation evaluation, Action<string> notice)
    {
        _report = report;
        _notice = notice;
        Logged = evaluation.Logged;
        Policies =
        [
            .. evaluation.Policies.Select(each => new EvaluatedPolicy
            {
                Policy = each.Policy,
                Dr = each.Dr,
                Ips = each.Ips,
                Snips = each.Snips,
                EffectiveSampleSize = each.EffectiveSampleSize,
                Warning = each.Warning,
            }),
        ];
    }

    /// <summary>The answer in plain words, for people to read.</summary>
    public string Conclusion => _report.Conclusion.ToString();

    /// <summary>The mean reward of the log itself.</summary>
    public Estimate Logged { get; }

    /// <summary>The policies, in the order in which they were given.</summary>
    public IReadOnlyList<EvaluatedPolicy> Policies { get; }

    /// <summary>Writes the report.</summary>
    /// <exception cref="BadInputException">The folder is in use, or another file already has one of the names.</exception>
    public void Save(string folder) => OutputFolder.Save(folder, _report.Fingerprint, _report.Files(steps: []), _notice);
}

/// <summary>
/// What a policy would have earned per play. An estimate is null if the log never played what the policy would.
/// </summary>
public sealed record EvaluatedPolicy
{
    /// <summary>The policy's name.</summary>
    public required string Policy { get; init; }

    /// <summary>The doubly robust estimate, which the conclusion uses.</summary>
    public required Estimate? Dr { get; init; }

    /// <summary>The estimate by inverse propensity scoring.</summary>
    public required Estimate? Ips { get; init; }

    /// <summary>The same, self-normalised.</summary>
    public required Estimate? Snips { get; init; }

    /// <summary>The number of unweighted plays that would be as precise.</summary>
    public required double EffectiveSampleSize { get; init; }

    /// <summary>Why the estimates may be unreliable, or null.</summary>
    public required string? Warning { get; init; }
}
