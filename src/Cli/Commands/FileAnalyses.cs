using System.CommandLine;
using PsOrleans.Data;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

/// <summary>What fit, replay and evaluate have in common.</summary>
internal static class FileAnalyses
{
    /// <summary>Reads the file as the options say, and compares its arms.</summary>
    public static FileAnalysis Read(string path, ParseResult parsed, DataUse use, StageProgress progress)
    {
        var options = ColumnOptions.Read(parsed);
        var file = options.Read(path, use, progress.ReportRows);
        progress.Begin("comparing the arms");
        return new FileAnalysis(ExperimentFile.NameOf(path), file, options.Goal);
    }

    /// <summary>Suggests fit on the same file, with those of the user's options that say how to read it.</summary>
    public static NextStep FitStep(string path, ParseResult parsed)
    {
        var options =
            from option in ColumnOptions.For(DataUse.Fit).Except([ColumnOptions.Probability])
            let given = parsed.GetResult(option)
            where given is { Implicit: false }
            from value in given.Tokens.Select(token => $" {ShellWord.Quote(token.Value)}").DefaultIfEmpty("")
            select option.Name + value;
        var command = string.Join(' ', ["psorleans fit", ShellWord.Quote(path), .. options]);
        return new("To measure drift, and prepare an agent", command);
    }
}
