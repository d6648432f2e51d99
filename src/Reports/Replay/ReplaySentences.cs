using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Says what the policies would have earned on a table, and whether personalising would pay.</summary>
internal sealed class ReplaySentences(FileAnalysis analysis, Experiment experiment, ExperimentResult result)
{
    private readonly TableModel _model = (TableModel)experiment.Environments[0];
    private readonly Terms _terms = analysis.Terms;

    public Conclusion Conclude()
    {
        var (context, pays) = Context();
        return new(new ArmSentences(analysis).All(), Policies(), [context], [pays ? Phrases.ServeContextual : Phrases.RunFit]);
    }

    private static double Reward(Cell cell) => cell.Reward!.Value.Mean;

    private IEnumerable<string?> Policies()
    {
        var sign = analysis.Goal.Sign();
        var played = result.Cells.Zip(experiment.Policies, (cell, policy) => (cell, policy)).ToList();
        var learners = played.Where(each => each.policy is not (UniformRandom or FixedArm)).ToList();
        if (_model.ArmCount == 1)
            yield break;
        if (_model.Table.Rows == 1 && _model.Plays is not null)
        {
            yield return "The totals are all of one period, so the policies below see no reward until the end.";
            yield return GainSentences.Quick(analysis);
            yield break;
        }

        // The policy to report is chosen without regard to its result, since the best of several is biased upwards.
        var agent = (learners.Count > 0 ? learners : played).OrderBy(each => each.policy is not PredictiveSampling).First().cell;
        var gain = AgentGain.Of(_model, Reward(agent));
        yield return GainSentences.Of(analysis, gain, $"{(learners.Count > 0 ? "An agent" : "The policy")} ({agent.Policy})");
        if (!gain.IsSignificant && !analysis.Comparison.ShowsDifference)
            yield break;

        var best = learners.Count > 1 ? learners.MaxBy(each => sign * Reward(each.cell)).cell : null;
        if (best is not null && Beats(best, agent))
            yield return $"Of the policies that learn, {best.Policy} did best, with {Show(best, agent)}.";
        if (learners.Count > 0 && played.Find(each => each.policy is FixedArm) is ({ } always, FixedArm only))
            yield return $"Playing {Terms.Quoted(only.Arm)} whenever possible would have averaged {Show(always, agent)}.";
    }

    private (string? Sentence, bool Pays) Context()
    {
        Cell? Named(string policy) => result.Cells.FirstOrDefault(cell => cell.Policy == policy);
        if (Named("ps") is not { } agent || Named(Personalising.PlainPolicy) is not { } plain)
            return (null, false);

        var pays = analysis.Goal.Sign() * (Reward(agent) - Reward(plain)) > AgentGain.Of(_model, Reward(agent)).NoiseMargin;
        var verdict = pays ? "Personalising would pay" : "The table shows no gain from personalising";
        return ($"{verdict}: without the context, the agent would have averaged {Show(plain, agent)}.", pays);
    }

    // A cell's reward, with enough digits to tell it from the other's.
    private string Show(Cell cell, Cell other) => _terms.Value(Reward(cell), Reward(cell) - Reward(other));

    private bool Beats(Cell cell, Cell other)
    {
        var gap = result.Compare(cell.Environment, cell.Policy, other.Policy);
        return analysis.Goal.Sign() * gap.Mean > Estimate.Reach95(cell.Trials) * gap.Se;
    }
}
