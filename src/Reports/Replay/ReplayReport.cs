using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What <c>replay</c> adds to the results of its experiment.</summary>
internal sealed class ReplayReport(FileAnalysis analysis, Experiment experiment, ExperimentResult result, RunCost cost)
{
    public Conclusion Conclusion { get; } = new ReplaySentences(analysis, experiment, result).Conclude();

    public void WriteJson(Stream output) => ResultJson.Write(output, new
    {
        ResultJson.Format,
        ResultJson.Version,
        Conclusion = $"{Conclusion}",
        analysis.Comparison.Leader,
        Input = analysis.File.Input.ToJson(),
        result.Name,
        result.Seed,
        result.Cells,
        result.Comparisons,
        Run = cost,
    });

    public IEnumerable<OutputFile> Files(IReadOnlyList<NextStep> steps, int threads)
    {
        var charts = new HistoryCharts(analysis);
        var report = new ExperimentReport(result, cost)
        {
            Conclusion = Conclusion,
            LeadingCharts = [.. charts.All()],
            PlotsChoices = true,
            Restyle = new ReplayCharts(analysis, charts).Restyle,
            Ending = page =>
            {
                page.NextSteps(steps);
                page.Notice(analysis.File.Input.Line);
            },
        };
        return report.Files(threads).Select(file => file.Path == ResultJson.FileName ? file with { Write = WriteJson } : file);
    }
}
