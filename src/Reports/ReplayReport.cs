using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>What <c>replay</c> adds to the results of its experiment.</summary>
internal sealed class ReplayReport
{
    private readonly FileAnalysis _analysis;
    private readonly TableModel _model;
    private readonly IReadOnlyList<Policy> _policies;
    private readonly ExperimentResult _result;
    private readonly RunCost _cost;
    private readonly Terms _terms;

    public ReplayReport(FileAnalysis analysis, Experiment experiment, ExperimentResult result, RunCost cost)
    {
        _analysis = analysis;
        _model = (TableModel)experiment.Environments[0];
        _policies = experiment.Policies;
        _result = result;
        _cost = cost;
        _terms = analysis.Terms;
        var (context, pays) = Personalises();
        var advice = pays
            ? "Next, serve an agent with the contextual model, and send each request's context."
            : "Next, run fit on this file, which writes the requests that start an agent from it.";
        Conclusion = new Conclusion(new ArmSentences(analysis).All(), Policies(), [context], [advice]);
    }

    public Conclusion Conclusion { get; }

    public void WriteJson(Stream output) => ResultJson.Write(output, new
    {
        ResultJson.Format,
        ResultJson.Version,
        Conclusion = $"{Conclusion}",
        _analysis.Comparison.Leader,
        Input = _analysis.File.Input.ToJson(),
        _result.Name,
        _result.Seed,
        _result.Cells,
        _result.Comparisons,
        Run = _cost,
    });

    public IEnumerable<OutputFile> Files(IReadOnlyList<NextStep> steps, int threads)
    {
        var charts = new HistoryCharts(_analysis);
        var report = new ExperimentReport(_result, _cost)
        {
            Conclusion = Conclusion,
            LeadingCharts = [.. charts.All()],
            PlotsChoices = true,
            Restyle = new ReplayCharts(_analysis, charts).Restyle,
            Ending = page =>
            {
                page.NextSteps(steps);
                page.Notice(_analysis.File.Input.Line);
            },
        };
        return report.Files(threads).Select(file => file.Path == ResultJson.FileName ? file with { Write = WriteJson } : file);
    }

    private static double Reward(Cell cell) => cell.Reward!.Value.Mean;

    private IEnumerable<string?> Policies()
    {
        var sign = _analysis.Goal.Sign();
        var played = _result.Cells.Zip(_policies, (cell, policy) => (cell, policy)).ToList();
        var learners = played.Where(each => each.policy is not (UniformRandom or FixedArm)).ToList();
        if (_model.ArmCount == 1)
            yield break;
        if (_model.Table.Rows == 1 && _model.Plays is not null)
        {
            yield return "The totals are all of one period, so no policy below hears of a reward before the end.";
            yield return GainSentences.Quick(_analysis);
            yield break;
        }

        // The agent is picked before its result is known, since the best of several would flatter it.
        var agent = (learners.Count > 0 ? learners : played).OrderBy(each => each.policy is not PredictiveSampling).First().cell;
        var gain = AgentGain.Of(_model, Reward(agent));
        yield return GainSentences.Of(_analysis, gain, $"{(learners.Count > 0 ? "An agent" : "The policy")} ({agent.Policy})");
        if (!gain.IsSignificant && !_analysis.Comparison.ShowsDifference)
            yield break;

        if (learners.Count > 1 && learners.MaxBy(each => sign * Reward(each.cell)).cell is var best && Beats(best, agent))
            yield return $"Of the policies that learn, {best.Policy} did best, with {Beside(best, agent)}.";
        if (learners.Count > 0 && played.Find(each => each.policy is FixedArm) is ({ } always, FixedArm only))
            yield return $"Playing {Terms.Quoted(only.Arm)} whenever possible would have averaged {Beside(always, agent)}.";
    }

    private (string? Sentence, bool Pays) Personalises()
    {
        Cell? Named(string policy) => _result.Cells.FirstOrDefault(cell => cell.Policy == policy);
        if (Named("ps") is not { } agent || Named(Personalising.PlainPolicy) is not { } plain)
            return (null, false);

        var pays = _analysis.Goal.Sign() * (Reward(agent) - Reward(plain)) > AgentGain.Of(_model, Reward(agent)).NoiseMargin;
        var verdict = pays ? "Personalising would pay" : "The table shows no gain from personalising";
        return ($"{verdict}: without the context, the agent would have averaged {Beside(plain, agent)}.", pays);
    }

    private string Beside(Cell cell, Cell other) => _terms.Value(Reward(cell), Reward(cell) - Reward(other));

    private bool Beats(Cell cell, Cell other)
    {
        var gap = _result.Compare(cell.Environment, cell.Policy, other.Policy);
        return _analysis.Goal.Sign() * gap.Mean > Estimate.Reach95(cell.Trials) * gap.Se;
    }
}
