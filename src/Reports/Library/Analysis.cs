using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Reports;

/// <summary>
/// Does in your own process what <c>psorleans fit</c> and <c>evaluate</c> do, and writes results as the command does.
/// </summary>
public static class Analysis
{
    /// <summary>Says which arm of a file is best, and how fast each drifts.</summary>
    /// <exception cref="BadInputException">The file is missing or wrong, or can be read in two ways.</exception>
    public static FitResult Fit(string path, DataOptions? options = null)
    {
        options ??= new DataOptions();
        var analysis = Read(path, options, DataUse.Fit);
        var fits = DriftFit.Of(analysis.Comparison.Totals);
        return new FitResult(new FitReport(analysis, fits, DateTimeOffset.UtcNow), options.Notice);
    }

    /// <summary>Estimates what other policies would have earned on a log.</summary>
    /// <param name="path">The log.</param>
    /// <param name="policies">By default, those that the command compares.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="seed">Seeds the policies' random numbers.</param>
    /// <exception cref="BadInputException">The file is missing or wrong, or a policy is not valid.</exception>
    public static EvaluationResult Evaluate(
        string path, IReadOnlyList<Policy>? policies = null, DataOptions? options = null, long seed = 1)
    {
        options ??= new DataOptions();
        var analysis = Read(path, options, DataUse.Evaluate);
        var log = analysis.File.Log!;
        policies ??= DefaultPolicies.For(log.Contexts is not null, log.Arms.Count);
        var evaluation = LogEvaluation.Of(log, policies, analysis.Goal, seed);
        foreach (var note in evaluation.Notes)
            options.Notice(note);
        return new EvaluationResult(new EvaluationReport(analysis, evaluation, policies), evaluation, options.Notice);
    }

    /// <summary>
    /// Writes an experiment's result.json, summary.csv, curves.csv, plots and report.html. Other results that the folder holds
    /// are moved aside, and a file that PsOrleans did not write is never replaced.
    /// </summary>
    /// <exception cref="BadInputException">The folder is in use, or another file already has one of the names.</exception>
    public static void Save(this ExperimentResult result, string folder)
    {
        ArgumentNullException.ThrowIfNull(result);
        var fingerprint = OutputFile.Hash(output => ResultJson.Write(output, result, cost: null));
        var files = new ExperimentReport(result, cost: null).Files(Environment.ProcessorCount);
        OutputFolder.Save(folder, fingerprint, files, new DataOptions().Notice);
    }

    private static FileAnalysis Read(string path, DataOptions options, DataUse use)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new FileAnalysis(ExperimentFile.NameOf(path), options.Read(path, use), options.Goal);
    }
}
