using System.CommandLine;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

/// <summary>What the commands that start from a user's file have in common.</summary>
internal static class FileAnalyses
{
    /// <summary>Reads the file as the options say, and compares its arms.</summary>
    public static FileAnalysis Read(string path, ParseResult parsed, DataUse use, StageProgress progress)
    {
        var file = LogOptions.ReadFile(path, parsed, use, progress.ReportRows);
        progress.Begin("comparing the arms");
        return new FileAnalysis(ExperimentFile.NameOf(path), file, PolicyOptions.Goal(parsed));
    }

    public static NextStep FitStep(string path, ParseResult parsed) =>
        new("To measure drift, and prepare an agent", CommandText.OnSameFile(DataUse.Fit, path, parsed));
}
